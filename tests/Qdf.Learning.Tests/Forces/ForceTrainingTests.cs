using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;
using Qdf.Learning.Tests.Models;
using Qdf.Learning.Tests.Runs;
using Qdf.Learning.Training;

namespace Qdf.Learning.Tests.Forces;

public sealed class ForceTrainingTests
{
    private static readonly QdfMolecule[] Unseen = Morse.Waters(20, seed: 1);

    [Fact]
    public void Forces_choose_Polar_and_are_learned()
    {
        Assert.Equal(QdfPreset.Polar, Morse.Water.Preset);
        Assert.InRange(RelativeError(Morse.Water), 0, 0.06);
        Assert.InRange(Morse.Water.Metrics[0].TestForceMae!.Value, 1e-4, 0.1);
        Assert.InRange(
            Unseen
                .Zip(Morse.Water.At(Unseen), (water, point) => Math.Abs(point.Energy - water.Properties["Energy"]))
                .Average(),
            0,
            0.02
        );
    }

    [Fact]
    public void The_average_lags_during_training_and_not_at_its_end()
    {
        using var trainer = new Trainer(
            Small.Data(100),
            Small.Settings(QdfPreset.Polar) with
            {
                Epochs = 4,
                BatchSize = 4,
            }
        );
        double Lag()
        {
            trainer.RunEpoch(() => { }, default);
            IReadOnlyDictionary<string, WeightArray> state = trainer.Save().Tensors;
            return state["weights/W_output.weight"]
                .Values.Zip(state["average/W_output.weight"].Values, (a, b) => Math.Abs(a - b))
                .Max();
        }

        double[] lags = [Lag(), Lag(), Lag(), Lag()];
        Assert.InRange(lags[1], 1e-4, 1);
        Assert.InRange(lags[3], 0, 1e-7);
    }

    [Fact]
    public void A_file_of_version_1_keeps_Pair_and_is_told_that_the_forces_go_unused()
    {
        var reporter = new RecordingReporter();
        QdfModel model = Tiny.Train(Tiny.Request() with { SettingsVersion = 1 }, Morse.Waters(30), reporter);
        Assert.Equal(QdfPreset.Pair, model.Preset);
        Assert.Contains(reporter.Warnings, warning => warning.Contains("Polar", StringComparison.Ordinal));
    }

    [Fact]
    public void Structures_without_forces_count_as_energies_and_not_as_minima()
    {
        IEnumerable<QdfMolecule> mixed = Morse
            .Waters(120)
            .Select((water, n) => n % 3 == 0 ? water : water.WithoutDerivatives());
        Assert.InRange(RelativeError(Tiny.Train(Morse.Request(("Epochs", 30)), mixed)), 0, 0.12);
    }

    [Fact]
    public void The_unit_of_the_labels_does_not_matter()
    {
        const double Factor = 1 / 27.211386245988;
        IEnumerable<QdfMolecule> inHartree = Morse
            .Waters(100)
            .Select(water =>
                water.WithScaledDerivatives(Factor).WithLabel("Energy", Factor * water.Properties["Energy"], "Hartree")
            );
        Assert.InRange(RelativeError(Tiny.Train(Morse.Request(("Epochs", 30)), inHartree)), 0, 0.06);
    }

    [Fact]
    public void Atoms_pushed_together_repel()
    {
        QdfMolecule Pushed(double d) => Small.Molecule("water", (8, 0, 0, 0), (1, d, 0, 0), (1, -0.24, 0.93, 0));
        double[] energies =
        [
            .. Morse.Water.At([.. Enumerable.Range(1, 17).Select(n => Pushed(0.05 * n))]).Select(point => point.Energy),
        ];
        Assert.Equal(energies.OrderDescending(), energies);
        Assert.InRange(energies[0] - energies[^1], 100, 1e5);
    }

    [Fact]
    public void Lone_atoms_set_the_reference_energies_and_a_stored_model_keeps_all()
    {
        QdfMolecule[] atoms =
        [
            Small.Molecule("H", (1, 0, 0, 0)).WithLabel("Energy", -0.5, "eV"),
            Small.Molecule("O", (8, 0, 0, 0)).WithLabel("Energy", 3.25, "eV"),
        ];
        QdfModel trained = Tiny.Train(Morse.Request(("Epochs", 30)), [.. atoms, .. Morse.Waters(100)]);
        using var folder = new TempFolder();
        ModelFile.Write(trained, folder["model.safetensors"]);
        QdfModel model = ModelFile.Read(folder["model.safetensors"]);

        Assert.Equal([-0.5, 3.25], model.At(atoms).Select(point => point.Energy), (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.InRange(RelativeError(model), 0, 0.06);
        Assert.Equal(trained.At(Unseen[0])[0].Forces, model.At(Unseen[0])[0].Forces);
    }

    [Fact]
    public void The_charge_is_an_input_only_where_training_varies_in_it()
    {
        static QdfMolecule Ion(QdfMolecule water) =>
            water.WithScaledDerivatives(0.5).WithLabel("Energy", (water.Properties["Energy"] / 2) + 4, "eV") with
            {
                Id = $"{water.Id}+",
                Charge = 1,
            };
        QdfModel model = Tiny.Train(
            Morse.Request(("Epochs", 30)),
            [.. Morse.Waters(60), .. Morse.Waters(60, seed: 2).Select(Ion)]
        );
        QdfMolecule[] both = [Unseen[0], Ion(Unseen[0])];

        // The two are 6.8 eV apart.
        Assert.Equal(both.Select(m => m.Properties["Energy"]), model.At(both).Select(point => point.Energy), (a, b) =>
            Math.Abs(a - b) < 0.5
        );
        Assert.False(model.Domain!.Check(both[1]).HasFlag(DomainFaults.Charged));
        Assert.True(model.Domain.Check(both[1] with { Charge = -1 }).HasFlag(DomainFaults.Charged));
        Assert.Equal(Morse.Water.At(both[0])[0].Energy, Morse.Water.At(both[1])[0].Energy);
        Assert.True(Morse.Water.Domain!.Check(both[1]).HasFlag(DomainFaults.Charged));
    }

    [Fact]
    public void Energies_without_forces_are_learned_beside_structures_that_have_some()
    {
        static QdfMolecule Ion(QdfMolecule water) =>
            water.WithoutDerivatives().WithLabel("Energy", water.Properties["Energy"] + 3, "eV") with
            {
                Id = $"{water.Id}+",
                Charge = 1,
            };
        QdfModel model = Tiny.Train(
            Morse.Request(("Epochs", 30), ("BatchSize", 16)),
            [.. Morse.Waters(90), .. Morse.Waters(30, seed: 2).Select(Ion)]
        );
        Assert.InRange(model.At(Ion(Unseen[0]))[0].Energy - model.At(Unseen[0])[0].Energy, 2.7, 3.3);
    }

    [Fact]
    public void Fine_tuning_starts_from_the_forces_that_the_model_has()
    {
        QdfModel tuned = Tiny.Train(
            Morse.Request(("Epochs", 2)) with
            {
                InitialModel = Morse.Water,
            },
            Morse.Waters(30, seed: 3)
        );
        Assert.InRange(tuned.InitialEpoch!.ForceMae!.Value, 1e-4, 0.1);
        Assert.InRange(RelativeError(tuned), 0, 0.08);
    }

    [Fact]
    public void An_interrupted_run_ends_with_the_same_weights()
    {
        (TrainingData data, QdfSettings settings) = (Data(), Small.Settings(QdfPreset.Polar) with { Threads = 2 });
        using var first = new Trainer(data, settings);
        using var stop = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() => first.RunEpoch(stop.Cancel, stop.Token));
        using var second = new Trainer(data, settings);
        second.Restore(first.Save());

        Tiny.AssertSame(Small.Train(data, settings), second.Finish());
    }

    [Fact]
    public void Plain_kernels_and_more_threads_learn_the_same()
    {
        QdfSettings settings = Small.Settings(QdfPreset.Polar) with { LearningRate = 1e-3 };
        double?[] losses =
        [
            .. new[] { settings, settings with { Kernels = KernelPath.Tensor }, settings with { Threads = 2 } }.Select(
                each => Small.Train(Data(), each).History[^1].ForceLoss
            ),
        ];
        Assert.All(losses[1..], loss => Assert.Equal(1, loss!.Value / losses[0]!.Value, 0.01));
    }

    // The network starts at zero, so its errors are the labels less their mean: ±1 and ±3 over the scale. Each run's
    // mean is ±2. With both runs in a batch, no error is common to it. With one, that mean is, and counts a tenth.
    [Theory]
    [InlineData(4, 2 + (3 * 1))]
    [InlineData(2, (0.1 * 2) + (0.9 * 1) + (3 * 1))]
    public void The_conformer_loss_is_the_error_about_each_molecules_own_mean(int batchSize, double expected)
    {
        static QdfMolecule Shape(double x, double energy) =>
            Small
                .Molecule($"{energy}", (8, 0, 0, 0), (1, 0.96, 0, 0), (1, x, x < 1 ? 0.93 : 0, 0))
                .WithLabel("Energy", energy, "eV");
        QdfMolecule[] train = [Shape(-0.24, 1), Shape(1.66, -1), Shape(-0.2, 3), Shape(1.67, -3)];
        double Loss(double weight)
        {
            QdfSettings settings = Small.Settings(QdfPreset.Polar) with
            {
                ConformerWeight = weight,
                LearningRate = 1e-9,
                BatchSize = batchSize,
                Threads = 2,
            };
            return Small.Train(Small.Data(train, train, "Energy"), settings).History[0].EnergyLoss;
        }

        Assert.Equal(expected / 2, Loss(3) / Loss(0), 0.01);
    }

    [Fact]
    public void A_step_with_forces_stays_on_its_device()
    {
        using var cpu = Runtime.Compute.For("cpu", 1);
        using var meta = new Runtime.Compute(TorchSharp.torch.META, 1);
        TrainingData data = Small.Data(
            [.. Morse.Waters(24).Select((water, n) => n % 4 == 0 ? water.WithoutDerivatives() : water)],
            Unseen,
            "Energy"
        );
        QdfSettings settings = Small.Settings(QdfPreset.Polar) with { FarCutoff = 8, ConformerWeight = 1 };
        using var learner = new Learner(new StartingPoint(data, settings, null, false, cpu, default), data.Train, meta);

        learner.Step(0);

        Assert.All(learner.StepCounts.Values, steps => Assert.Equal(1, steps));
    }

    private static TrainingData Data() => Small.Data(Morse.Waters(24), Unseen, "Energy");

    private static double RelativeError(QdfModel model) =>
        Unseen
            .Zip(model.At(Unseen), (water, point) =>
                water.Forces!.Value.Zip(point.Forces, (a, b) => a.DistanceTo(b)).Sum()
            )
            .Sum() / Unseen.Sum(water => water.Forces!.Value.Sum(force => force.DistanceTo(default)));
}
