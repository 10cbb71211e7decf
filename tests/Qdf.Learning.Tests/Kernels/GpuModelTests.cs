using Qdf.Chemistry;
using Qdf.Learning.Kernels.Gpu;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;
using Qdf.Learning.Tests.Forces;
using Qdf.Learning.Tests.Models;
using Qdf.Learning.Training;
using static TorchSharp.torch;

namespace Qdf.Learning.Tests.Kernels;

/// <summary>Whole models on the GPU's kernels, run in a loop, against plain tensor operations.</summary>
public sealed class GpuModelTests
{
    private static readonly QdfMolecule Crystal = Small.Molecule(
        "crystal",
        (6, 0.1, 0, 0),
        (8, 1.2, 0.6, 0.3),
        (1, -0.5, 0.7, 5.4)
    ) with
    {
        Cell = new QdfCell(new(4.1, 0, 0.2), new(0.9, 3.8, 0), new(-0.4, 0.6, 4.5), true, true, true),
    };

    private static readonly QdfMolecule Atom = Small.Molecule("atom", (8, 0, 0, 0));

    public GpuModelTests() => TorchRuntime.Load();

    public static TheoryData<QdfPreset> All => [.. Presets.Trainable];

    [Theory]
    [InlineData(QdfPreset.Polar, 0)]
    [InlineData(QdfPreset.Polar, 8)]
    [InlineData(QdfPreset.General, 8)]
    public void Energies_forces_and_virials_are_the_same(QdfPreset preset, double farCutoff)
    {
        QdfModel model = Small.RandomModel(Small.Settings(preset) with { FarCutoff = farCutoff }, true);
        model = new(model.Configuration, model.Elements, [model.Targets[0] with { HasForces = true }], model.Weights);
        foreach (
            QdfMolecule[] batch in new QdfMolecule[][] { [Atom], [Small.Thiol with { Charge = 1 }, Atom, Crystal] }
        )
        {
            AssertSamePredictions(model, batch, Output.Forces, Output.Virials, Output.Charges);
        }
    }

    [Theory]
    [InlineData("qm9-robust")]
    [InlineData("organic")]
    [InlineData("general")]
    public void A_shipped_model_gives_the_same(string name)
    {
        QdfModel model = ModelFile.Read(
            Path.Combine(TestEnvironment.RepositoryRoot, "module", "models", $"{name}.safetensors")
        );
        AssertSamePredictions(model, Small.Sample[..2], model.Targets[0].HasForces ? [Output.Forces] : []);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Training_gives_the_same_weights(QdfPreset preset) =>
        AssertSameWeights(
            preset is QdfPreset.Polar or QdfPreset.General ? Waters() : Small.Data(12),
            Small.Settings(preset)
        );

    [Fact]
    public void A_head_learns_the_same_on_a_frozen_trunk()
    {
        QdfModel trunk = Small.RandomModel(Small.Settings(QdfPreset.General), true);
        AssertSameWeights(Waters(), trunk.Configuration with { Head = "Brine", Permittivity = 60 }, trunk);
    }

    // Some have forces, and some do not.
    private static TrainingData Waters() =>
        Small.Data(
            [.. Morse.Waters(12).Select((water, n) => n % 4 == 0 ? water.WithoutDerivatives() : water)],
            Morse.Waters(2),
            "Energy"
        );

    private static void AssertSameWeights(TrainingData data, QdfSettings settings, QdfModel? initial = null)
    {
        Dictionary<string, WeightArray> After(Compute compute)
        {
            using (compute)
            {
                using var plain = Plain();
                var start = new StartingPoint(data, settings, initial, false, plain, default);
                using var learner = new Learner(start, data.Train, compute);
                Array.ForEach([0, 1, 2], step => learner.Step(step));
                return learner.StoredWeights();
            }
        }

        // One step moves a weight by about 5e-3.
        Dictionary<string, WeightArray> found = After(Fused());
        Assert.All(After(Plain()), weight =>
            Assert.InRange(
                weight
                    .Value.Values.Zip(found[weight.Key].Values, (a, b) => Math.Abs(a - b) / (1 + Math.Abs(a)))
                    .Average(),
                0,
                1e-4
            )
        );
    }

    private static Compute Plain() => new(CPU, 1) { SavesCalls = true };

    private static Compute Fused()
    {
        var kernels = new GpuKernels(new LoopLauncher()) { PieceFloats = 2000 };
        return new Compute(CPU, 1, _ => kernels) { SavesCalls = true };
    }

    private static void AssertSamePredictions(QdfModel model, QdfMolecule[] molecules, params Output[] extras)
    {
        double[] Numbers(Compute compute)
        {
            using var predictor = new Predictor(model, compute);
            return
            [
                .. predictor
                    .Predict(molecules, default, extras)
                    .SelectMany<MoleculePrediction, double>(found =>
                        [
                            .. found.Values,
                            .. QdfPoint.ToComponents(found.Forces ?? []),
                            .. found.Virial ?? [],
                            .. found.Charges ?? [],
                        ]
                    ),
            ];
        }

        Assert.Equal(Numbers(Plain()), Numbers(Fused()), (a, b) => Math.Abs(a - b) < 1e-4);
    }
}
