using System.Diagnostics;
using System.Runtime.InteropServices;
using Qdf.Chemistry;
using Qdf.Chemistry.Datasets;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;

namespace QdfPowerShell.Devices;

/// <summary>Trains and predicts briefly on the sample set with every device, and compares each with the CPU.</summary>
internal sealed class DeviceTrial(IReporter reporter, CancellationToken cancellation)
{
    private const string Target = "AtomizationEnergy";
    private const int Molecules = 256;

    // They are minima, so their forces are zero.
    private readonly QdfMolecule[] _molecules =
    [
        .. NamedDatasets
            .Read("sample", reporter, cancellation)
            .Take(Molecules)
            .Select(molecule => molecule with { Forces = [.. new QdfPoint[molecule.AtomCount]], EnergyLabel = Target }),
    ];

    public IEnumerable<QdfDeviceTest> All()
    {
        // The first GPU is tried even if CUDA is faulty, so that its row has the error.
        int gpus = Gpus.Here.HasCuda ? Math.Max(1, Gpus.Here.Count) : 0;
        string[] devices = ["cpu", .. Enumerable.Range(0, gpus).Select(n => $"cuda:{n}")];
        foreach (QdfPreset preset in new[] { QdfPreset.Pair, QdfPreset.Polar })
        {
            var first = new QdfDeviceTest("cpu", KernelPath.Auto, preset);
            Outcome cpu = Run(first, null);
            yield return Compare(first, cpu, cpu);
            foreach (string device in devices)
            {
                yield return Attempt(new QdfDeviceTest(device, KernelPath.Tensor, preset), cpu);
            }
        }
    }

    private static QdfDeviceTest Compare(QdfDeviceTest test, Outcome found, Outcome cpu) =>
        test with
        {
            PredictionDifference = found.Values.Zip(cpu.Values, (a, b) => Math.Abs(a - b)).Aggregate(Math.Max),
            TrainingDifference = Math.Abs((found.Loss / cpu.Loss) - 1),
            PredictionRate = Molecules / found.PredictionSeconds,
            TrainingRate = Molecules / found.EpochSeconds,
            PredictionSpeed = cpu.PredictionSeconds / found.PredictionSeconds,
            TrainingSpeed = cpu.EpochSeconds / found.EpochSeconds,
        };

    private QdfDeviceTest Attempt(QdfDeviceTest test, Outcome cpu)
    {
        try
        {
            return Compare(test, Run(test, cpu.Model), cpu);
        }
        catch (Exception problem) when (problem is QdfException or ExternalException)
        {
            return test with { Error = Gpus.Cause(problem) };
        }
    }

    private Outcome Run(QdfDeviceTest test, QdfModel? model)
    {
        const int Repeats = 4;
        LabelledMolecule[] examples = Array.ConvertAll(_molecules, molecule => new LabelledMolecule(
            molecule,
            [molecule.Properties[Target]]
        ));

        // On a busy machine, libtorch's threads spin for minutes while they wait for each other.
        int? threads = test is { Name: "cpu", Kernels: KernelPath.Tensor } ? 1 : null;
        QdfSettings settings = Presets.Load(test.Preset) with
        {
            Device = test.Name,
            Kernels = test.Kernels,
            Threads = threads,
        };
        using var trainer = new Trainer(
            new TrainingData([(Target, EnergyUnits.ElectronVolt)], examples, examples[..8], []),
            settings with
            {
                Epochs = Repeats,
                BatchSize = 64,
                LearningRate = 1e-3,
            },
            cancellation: cancellation
        );
        double epoch = Shortest(() => trainer.RunEpoch(() => { }, cancellation));

        model ??= trainer.BestModel(measure: false, cancellation);
        using var predictor = new Predictor(model, Compute.For(test.Name, threads, test.Kernels));
        MoleculePrediction[] found = [];
        double prediction = Shortest(() =>
            found = predictor.Predict(_molecules, cancellation, model.Targets[0].HasForces ? [Output.Forces] : [])
        );
        double[] values = [.. found.SelectMany(each => each.Values.Concat(QdfPoint.ToComponents(each.Forces ?? [])))];
        return new Outcome(
            model,
            trainer.History[^1].EnergyLoss + (trainer.History[^1].ForceLoss ?? 0),
            values,
            epoch,
            prediction
        );

        // The first time compiles code and fills caches.
        static double Shortest(Action work) =>
            Enumerable
                .Range(0, Repeats)
                .Min(_ =>
                {
                    long start = Stopwatch.GetTimestamp();
                    work();
                    return Stopwatch.GetElapsedTime(start).TotalSeconds;
                });
    }

    private sealed record Outcome(
        QdfModel Model,
        double Loss,
        double[] Values,
        double EpochSeconds,
        double PredictionSeconds
    );
}
