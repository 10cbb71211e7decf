using Qdf.Chemistry;
using Qdf.Learning.Families;
using Qdf.Learning.Fields;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;
using static TorchSharp.torch;

namespace Qdf.Learning.Tests.Models;

public sealed class EveryPresetTests
{
    public static TheoryData<QdfPreset> All => [.. Presets.Trainable];

    [Theory]
    [InlineData(QdfPreset.Paper, 495_262)]
    [InlineData(QdfPreset.Reference, 392_562)]
    [InlineData(QdfPreset.Gcn, 483_631)]
    public void The_size_is_the_published_one(QdfPreset preset, long parameters)
    {
        IReadOnlyList<ParameterSpec> specs = Presets
            .Load(preset)
            .Architecture(["H", "C", "N", "O", "F"], [new QdfTarget("E", null, true)])
            .Specs;
        Assert.Equal(parameters, specs.Sum(spec => spec.Shape.Aggregate((a, b) => a * b)));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void It_learns_and_returns_its_best_epoch(QdfPreset preset)
    {
        TrainingData data = Small.Data(200);
        QdfModel model = Small.Train(data, Small.Settings(preset) with { Epochs = 10 });

        double mean = data.Train.Average(example => example.Labels[0]);
        double mae = data
            .Validation.Zip(model.Predict([.. data.Validation.Select(example => example.Molecule)]), (example, value) =>
                Math.Abs(value[0] - example.Labels[0])
            )
            .Average();
        Assert.InRange(mae, 0, 0.4 * data.Validation.Average(example => Math.Abs(example.Labels[0] - mean)));
        Assert.InRange(
            model.History[^1].EnergyLoss,
            0,
            (preset is QdfPreset.Polar or QdfPreset.General ? 0.65 : 0.5) * model.History[0].EnergyLoss
        );
        Assert.Equal(model.History.Min(epoch => epoch.ValidationMae), mae, 1e-4);
        Assert.Equal(model.Metrics[0].ValidationMae, mae, 1e-9);
        Assert.True(
            preset is QdfPreset.Gcn or QdfPreset.Polar or QdfPreset.General
                ? model.History[0].PotentialLoss is null
                : model.History[^1].PotentialLoss < model.History[0].PotentialLoss
        );
    }

    [Theory]
    [MemberData(nameof(All))]
    public void A_result_depends_neither_on_the_batch_nor_on_the_kernels(QdfPreset preset)
    {
        QdfModel model = Small.RandomModel(Small.Settings(preset) with { Interval = 0.3 }, true, false);
        QdfMolecule[] molecules = [Small.Molecule("atom", (8, 0, 0, 0)), Small.Thiol, .. Small.Sample[..8]];
        using var plain = new Predictor(model, Compute.For("cpu", 1, KernelPath.Tensor));

        foreach (double[][] together in new[] { model.Predict(molecules), plain.Values(molecules) })
        {
            foreach ((QdfMolecule molecule, double[] values) in molecules.Zip(together))
            {
                Assert.Equal(model.Predict(molecule)[0], values, (a, b) =>
                    Math.Abs(a - b) < 2e-5 * Math.Max(1, Math.Abs(a))
                );
            }
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Fused_and_plain_kernels_give_every_weight_the_same_gradient(QdfPreset preset)
    {
        QdfModel model = Small.RandomModel(Small.Settings(preset), true, false);
        using var scope = NewDisposeScope();
        IList<Tensor> Gradients(KernelPath path)
        {
            using var compute = Compute.For("cpu", 1, path);
            using var weights = new WeightTensors(model.Weights, CPU, learned: true);
            Network network = model.Architecture().Build(compute.Kernels, weights);
            QdfMolecule[] molecules = [Small.Thiol with { Charge = 1 }, .. Small.Sample[..3]];
            Tensor values = network.Forward(new Batch(Array.ConvertAll(molecules, network.Field))).Values;
            return autograd.grad(
                [values.sum()],
                [.. model.Weights.Keys.Select(name => weights[name])],
                allow_unused: true
            );
        }

        (IList<Tensor> plain, IList<Tensor> fused) = (Gradients(KernelPath.Tensor), Gradients(KernelPath.Auto));

        Assert.Equal(plain.Select(gradient => gradient.IsInvalid), fused.Select(gradient => gradient.IsInvalid));
        foreach (
            (string name, Tensor expected, Tensor actual) in model
                .Weights.Keys.Zip(plain, fused)
                .Where(entry => !entry.Second.IsInvalid)
        )
        {
            Small.AssertClose(expected, actual, 1e-3, name);
        }
    }

    [Theory]
    [InlineData(QdfPreset.Pair)]
    [InlineData(QdfPreset.Paper)]
    [InlineData(QdfPreset.Reference)]
    public void The_density_sums_to_the_electron_count(QdfPreset preset)
    {
        QdfModel model = Small.RandomModel(Small.Settings(preset), true);
        using var predictor = new Predictor(model, "cpu", 1);
        Assert.Equal(
            26,
            predictor.Evaluate(Small.Thiol, model.Points(Small.Thiol), orbitals: false, default).Density.Sum(),
            1e-3
        );
    }

    [Theory]
    [MemberData(nameof(All))]
    public void The_seed_and_the_threads_decide_the_model_wherever_training_was_interrupted(QdfPreset preset)
    {
        QdfSettings settings = Small.Settings(preset) with { Threads = 3, Dimension = 96, BatchSize = 16 };
        TrainingData data = Small.Data(40);
        QdfModel undisturbed = Small.Train(data, settings);

        using var first = new Trainer(data, settings);
        using var stop = new CancellationTokenSource();
        first.RunEpoch(() => { }, default);
        Assert.Throws<OperationCanceledException>(() => first.RunEpoch(stop.Cancel, stop.Token));
        using var second = new Trainer(data, settings with { CacheMegabytes = 0 });
        second.Restore(first.Save());
        QdfModel resumed = second.Finish();

        Assert.All(undisturbed.Weights, weight =>
            Assert.Equal(weight.Value.Values, resumed.Weights[weight.Key].Values)
        );
        Assert.Equal(
            undisturbed.History.Select(epoch => (epoch.EnergyLoss, epoch.ValidationMae)),
            resumed.History.Select(epoch => (epoch.EnergyLoss, epoch.ValidationMae))
        );
        Assert.NotEqual(
            undisturbed.History[0].EnergyLoss,
            Small.Train(data, settings with { Seed = 1, Epochs = 2 }).History[0].EnergyLoss
        );
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Each_target_is_pooled_as_its_labels_suggest(QdfPreset preset)
    {
        // Under other names, so that only the values can tell.
        TrainingData data = Small.Data(200, "Homo", "AtomizationEnergy", "Lumo") with
        {
            Targets = [("A", null), ("B", null), ("C", null)],
        };
        using var trainer = new Trainer(data, Small.Settings(preset));
        Assert.Equal(
            [false, true, false],
            trainer.BestModel(measure: false, default).Targets.Select(target => target.GrowsWithSize)
        );
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Fine_tuning_starts_from_what_the_model_knows_and_adds_elements_and_targets(QdfPreset preset)
    {
        QdfSettings settings = Small.Settings(preset);
        static bool Fluorinated(QdfMolecule molecule) => molecule.Atoms.Any(atom => atom.Element == "F");
        QdfMolecule[] plain = [.. Small.Sample.Where(molecule => !Fluorinated(molecule)).Take(60)],
            mixed = [.. plain, .. Small.Sample.Where(Fluorinated).Take(20)];
        QdfModel initial = Small.Train(Small.Data(plain, plain[..5]), settings);
        QdfException refusal = Assert.Throws<QdfException>(() => initial.Predict(mixed));
        Assert.Equal(LearningErrors.ElementNotInModel, refusal.ErrorId);
        Assert.Contains("contains F,", refusal.Message, StringComparison.Ordinal);

        TrainingData more = Small.Data(mixed, mixed[^5..], "Homo", "AtomizationEnergy");
        using var trainer = new Trainer(more, settings with { Epochs = 6 }, initial);
        QdfModel start = trainer.BestModel(measure: false, default);

        Assert.Equal<string>(["H", "C", "N", "O", "F"], start.Elements);
        foreach (QdfMolecule molecule in plain[..5])
        {
            // The element terms are fitted anew; all that the network adds to them is kept.
            double learned =
                initial.Predict(molecule)[0][0] - initial.Architecture().Baseline(initial.Targets[0], molecule);
            Assert.Equal(
                learned,
                start.Predict(molecule)[0][1] - start.Architecture().Baseline(start.Targets[1], molecule),
                1e-3
            );
        }

        // The new element and the new target are then learned.
        QdfEpoch last = trainer.Finish().History[^1];
        Assert.All(trainer.InitialEpoch!.TrainingMae.Zip(last.TrainingMae), mae =>
            Assert.InRange(mae.Second, 0, mae.First)
        );
    }

    // Tensors on the meta device have no values, so reading one fails, and so does mixing one with a CPU tensor.
    [Theory]
    [MemberData(nameof(All))]
    public void A_step_stays_on_its_device_and_never_waits_for_it(QdfPreset preset)
    {
        TrainingData data = Small.Data(100, "AtomizationEnergy", "Homo");
        using var cpu = Compute.For("cpu", 1);
        using var meta = new Compute(META, 1);
        using var learner = new Learner(
            new StartingPoint(data, Small.Settings(preset), null, false, cpu, default),
            data.Train,
            meta
        );

        learner.Step(0);

        Assert.All(learner.StepCounts.Values, steps => Assert.InRange(steps, 1, 2));
        Assert.All(learner.State, state => Assert.Equal(META.type, state.Tensors.Device.type));
    }

    [CudaTheory]
    [MemberData(nameof(All))]
    public void A_GPU_trains_and_predicts_like_the_CPU(QdfPreset preset)
    {
        QdfSettings settings = Small.Settings(preset) with { Epochs = 1, LearningRate = 1e-4 };
        QdfModel onCpu = Small.Train(Small.Data(40), settings),
            onGpu = Small.Train(Small.Data(40), settings with { Device = "cuda" });
        using var predictor = new Predictor(onCpu, "cuda:0");

        Assert.Equal(1, onGpu.Metrics[0].ValidationMae / onCpu.Metrics[0].ValidationMae, 0.01);
        Assert.Equal(onCpu.Predict(Small.Sample[0])[0][0], predictor.Values(Small.Sample[0])[0][0], 1e-3);
    }

    [Theory]
    [InlineData(QdfPreset.Reference)]
    [InlineData(QdfPreset.Gcn)]
    public void A_molecule_too_large_for_a_quadratic_model_is_refused(QdfPreset preset)
    {
        QdfMolecule chain = Small.Molecule("chain", [.. Enumerable.Range(0, 5000).Select(n => (6, 1.3 * n, 0.0, 0.0))]);
        Assert.Equal(
            LearningErrors.MoleculeTooLarge,
            Assert.Throws<QdfException>(() => Small.RandomModel(Small.Settings(preset), true).Predict(chain)).ErrorId
        );
    }

    [Fact]
    public void The_graph_convolution_is_equation_1()
    {
        QdfSettings settings = Small.Settings(QdfPreset.Gcn) with
        {
            ConvolutionLayers = 1,
            FunctionalLayers = 1,
            Dimension = 2,
        };
        WeightArray identity = new([2, 2], [1, 0, 0, 1]),
            zero = new([2], [0, 0]);
        var model = new QdfModel(
            settings,
            ["H", "F"],
            [new QdfTarget("E", null, true)],
            new Dictionary<string, WeightArray>
            {
                ["embedding.weight"] = identity,
                ["gamma.weight"] = new([2, 1], [0, 30]),
                ["W_atom.0.weight"] = identity,
                ["W_atom.0.bias"] = zero,
                ["W_output.0.weight"] = identity,
                ["W_output.0.bias"] = zero,
                ["W_property.weight"] = new([1, 2], [1, 10]),
                ["W_property.bias"] = new([1], [100]),
            }
        );

        // γ is 1/2 for H and 1 for F, so H becomes (1, e^(-2)) and F (e^(-4), 1) before they are scaled to unit length.
        double h = Math.Exp(-2),
            f = Math.Exp(-4),
            expected = 100 + ((1 + (10 * h)) / double.Hypot(1, h)) + ((f + 10) / double.Hypot(f, 1));
        Assert.Equal(expected, model.Predict(Small.Molecule("HF", (1, 0, 0, 0), (9, 2, 0, 0)))[0][0], 1e-4);
    }

    private sealed class CudaTheoryAttribute : TheoryAttribute
    {
        public CudaTheoryAttribute() => Skip = Gpus.Here.Count > 0 ? null : "There is no CUDA device.";
    }
}
