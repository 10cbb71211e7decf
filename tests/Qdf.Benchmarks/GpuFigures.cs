using System.Diagnostics;
using Qdf.Chemistry;
using Qdf.Learning.Dynamics;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;
using static TorchSharp.torch;

namespace Qdf.Benchmarks;

/// <summary>
/// The first GPU with its fused kernels, against PaiNN on the same card and against all cores. With
/// QDF_GPU_REHEARSAL=1 the CPU stands in for it at tiny sizes, which tries this code and measures nothing.
/// </summary>
internal sealed class GpuFigures(Report report, ModuleRunner module, GpuFigures.Sizes sizes)
{
    private const string Model = "organic";

    private readonly QdfModel _model = module.Shipped(Model);
    private readonly Device _device = Gpus.Here.Named(sizes.Device);
    private readonly QdfMolecule[] _shapes = Shaken(Workload.Own("atenolol.xyz"), sizes.Shapes);

    public static void Add(Report report, Workload work, ModuleRunner module)
    {
        // The cmdlets' processes inherit it.
        Environment.SetEnvironmentVariable(GpuKernelSwitch.Variable, "1");
        bool rehearses = Environment.GetEnvironmentVariable("QDF_GPU_REHEARSAL") == "1";
        if (!rehearses && Obstacle() is { } obstacle)
        {
            Console.WriteLine($"The GPU is not measured. {obstacle}");
            return;
        }

        if (rehearses)
        {
            report.Add("gpuRehearsal", "A rehearsal: the CPU stands in below", 1, "");
        }

        var figures = new GpuFigures(report, module, rehearses ? Sizes.Rehearsal : Sizes.Full);
        figures.AddForces();
        figures.AddTraining();
        figures.AddLargeStructure();
        figures.AddDynamics();
        figures.AddCmdlets();
        figures.AddPair(work);
    }

    private static string? Obstacle()
    {
        try
        {
            return Gpus.Here.Kernels.Fault(Gpus.Here.Named(Sizes.Full.Device));
        }
        catch (QdfException problem)
        {
            return problem.Message;
        }
    }

    // Each atom moves by about 0.1 Å.
    private static QdfMolecule[] Shaken(QdfMolecule molecule, int copies)
    {
        var random = new Random(0);
        QdfAtom Moved(QdfAtom atom) => atom.At(atom.Position + (0.06 * random.NextNormalPoint()));
        return [.. Enumerable.Range(0, copies).Select(n => new QdfMolecule($"{n}", [.. molecule.Atoms.Select(Moved)]))];
    }

    // A cubic lattice at the density of the liquid.
    private static QdfMolecule Water(int side)
    {
        QdfAtom[] one = [new(8, 0, 0, 0), new(1, 0.96, 0, 0), new(1, -0.24, 0.93, 0)];
        IEnumerable<QdfAtom> atoms =
            from n in Enumerable.Range(0, side * side * side)
            from atom in one
            select atom.At(atom.Position + (3.1 * new QdfPoint(n % side, n / side % side, n / side / side)));
        return new QdfMolecule("water", [.. atoms]);
    }

    private void AddForces()
    {
        (SurfacePoint[] here, SurfacePoint[] onCpu) = (Points(sizes.Device, _shapes[..4]), Points("cpu", _shapes[..4]));
        double forces = here.Zip(onCpu, (a, b) => a.Forces.Zip(b.Forces, (f, g) => f.DistanceTo(g)).Max()).Max();
        report.Aim("gpuEnergyDifference", here.Zip(onCpu, (a, b) => Math.Abs(a.Energy - b.Energy)).Max(), "1e-4 eV");
        report.Aim("gpuForceDifference", forces, "1e-4 eV/Å");

        double[] rates = Rates(
            Peer(_shapes, sizes.PredictionBatch),
            Ours(_shapes, sizes.Device),
            Ours(_shapes, sizes.Device, kernels: KernelPath.Tensor)
        );
        double peer = report.Rate("gpuPainnForcesRate", "PaiNN on the GPU, forces on 41 atoms", rates[0]);
        double ours = report.Rate("gpuForcesRate", $"{Model} on the GPU", rates[1]);
        report.Rate("gpuTensorForcesRate", "The same on plain tensors", rates[2]);
        report.Aim("gpuForcesOverPainn", ours / peer, "5 or more");
    }

    private void AddTraining()
    {
        LabelledMolecule[] examples = Array.ConvertAll(Points(sizes.Device, _shapes), point => new LabelledMolecule(
            point.Molecule.WithLabel("Energy", point.Energy, EnergyUnits.ElectronVolt) with
            {
                Forces = [.. point.Forces],
                EnergyLabel = "Energy",
            },
            [point.Energy]
        ));
        var data = new TrainingData([("Energy", EnergyUnits.ElectronVolt)], examples, examples[..4], []);
        QdfSettings settings = _model.Configuration with { BatchSize = sizes.TrainingBatch, Threads = null };
        double[] rates = Rates(
            new PainnTrainingContender(_device, _shapes, sizes.TrainingBatch),
            new TrainingContender(data, settings with { Device = sizes.Device }),
            new TrainingContender(data, settings with { Device = "cpu" }),
            new TrainingContender(data, settings with { Device = "cpu", Threads = 2 })
        );
        double peer = report.Rate("gpuPainnTrainingRate", "PaiNN on the GPU, training with forces", rates[0]);
        double ours = report.Rate("gpuTrainingRate", "Polar on the GPU", rates[1]);
        report.Aim("gpuTrainingOverPainn", ours / peer, "4 or more");
        report.Aim("trainingOverTwoThreads", rates[2] / rates[3], "4 or more with 16 threads");
    }

    private void AddLargeStructure()
    {
        QdfMolecule[] water = [Water(sizes.WatersInARow)];
        double[] rates = Rates(
            Peer(water, batchSize: 1),
            Ours(water, sizes.Device),
            Ours(water, "cpu"),
            Ours(water, "cpu", threads: 2)
        );
        report.Add("gpuLargeSeconds", $"Forces on {water[0].AtomCount:N0} atoms on the GPU", 1 / rates[1], "s");
        report.Aim("gpuLargeOverPainn", rates[1] / rates[0], "5 or more");
        report.Aim("largeOverTwoThreads", rates[2] / rates[3], "5 or more with 16 threads");
    }

    private void AddDynamics()
    {
        using var predictor = new Predictor(_model, sizes.Device);
        double Milliseconds()
        {
            long start = Stopwatch.GetTimestamp();
            _ = new MolecularDynamics(
                sizes.Steps,
                TimeStep: 0.5,
                Every: sizes.Steps,
                Temperature: 300,
                DampingTime: 100
            )
                .Run(Workload.Surface(_model, predictor), [(0, _shapes[0])], problem => throw problem)
                .Last();
            return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        }

        // The first run is cold.
        report.Aim("gpuStepMilliseconds", Math.Min(Milliseconds(), Milliseconds()) / sizes.Steps, "1 or less");
    }

    private void AddCmdlets()
    {
        double Seconds(string device) => module.Relax(_shapes, Model, device).Seconds;
        double relaxing = report.Add(
            "gpuRelaxSeconds",
            $"Relaxing {_shapes.Length:N0} on the GPU",
            Seconds(sizes.Device),
            "s"
        );
        report.Aim("gpuRelaxOverCpu", Seconds("cpu") / relaxing, "8 or more over 16 threads");

        QdfMolecule[] molecules = [.. Workload.Qm9().Take(10 * sizes.Shapes)];
        double[] rates = Rates(module.Predict(molecules, device: sizes.Device), module.Predict(molecules));
        double ours = report.Rate("gpuPredictionRate", "Invoke-QdfPrediction on the GPU", rates[0]);
        report.Aim("gpuPredictionOverCpu", ours / rates[1], "2 or more over 16 threads");
    }

    private void AddPair(Workload work)
    {
        QdfSettings pair = Workload.Settings(QdfPreset.Pair) with { Device = sizes.Device };
        double? seconds = TrainingTimes.ToAccuracy(work, pair, kcalPerMol: 0.4, giveUpAfter: 50 * sizes.Turn);
        report.Aim("gpuSecondsToAccuracy", seconds, "10 or less on the authors' split");
    }

    private SurfacePoint[] Points(string device, QdfMolecule[] molecules)
    {
        using var predictor = new Predictor(_model, device);
        return Array.ConvertAll(Workload.Surface(_model, predictor).At(molecules), point =>
            point ?? throw new InvalidOperationException($"{Model} gave no number on {device}.")
        );
    }

    private double[] Rates(params IContender[] contenders) => Race.Run(contenders, sizes.Turn);

    private PainnContender Peer(QdfMolecule[] molecules, int batchSize) =>
        new(new Painn(_device), molecules, forces: true, batchSize);

    private PredictionContender Ours(
        QdfMolecule[] molecules,
        string device,
        int? threads = null,
        KernelPath kernels = KernelPath.Auto
    ) => new(_model, molecules, forces: true, threads, device, kernels, sizes.PredictionBatch);

    /// <param name="Shapes">Of one molecule of 41 atoms.</param>
    /// <param name="Steps">Of dynamics.</param>
    /// <param name="Turn">Of a contender in a race.</param>
    internal sealed record Sizes(
        string Device,
        int Shapes,
        int PredictionBatch,
        int TrainingBatch,
        int WatersInARow,
        int Steps,
        TimeSpan Turn
    )
    {
        public static Sizes Full { get; } = new("cuda", 2000, 1024, 128, 15, 500, TimeSpan.FromSeconds(2.5));

        public static Sizes Rehearsal { get; } = new("cpu", 4, 2, 2, 2, 5, TimeSpan.FromSeconds(0.05));
    }
}
