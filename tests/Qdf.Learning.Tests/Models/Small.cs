using Qdf.Chemistry;
using Qdf.Chemistry.Datasets;
using Qdf.Learning.Families;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;
using static TorchSharp.torch;

namespace Qdf.Learning.Tests.Models;

/// <summary>Small models and a little data, for tests that take a moment.</summary>
internal static class Small
{
    public static QdfMolecule[] Sample { get; } =
        Shuffled([.. NamedDatasets.Read("sample", new RecordingReporter(), default)]);

    /// <summary>Brings a third shell and an element larger than carbon.</summary>
    public static QdfMolecule Thiol { get; } =
        Molecule(
            "thiol",
            (6, 0, 0, 0),
            (16, 1.82, 0, 0),
            (1, 1.97, 1.33, 0),
            (1, -0.33, -1.04, 0),
            (1, -0.39, 0.49, 0.89),
            (1, -0.39, 0.49, -0.89)
        );

    public static QdfMolecule Molecule(string id, params (int Z, double X, double Y, double Height)[] atoms) =>
        new(id, [.. atoms.Select(atom => new QdfAtom(atom.Z, atom.X, atom.Y, atom.Height))]);

    public static QdfMolecule Moved(this QdfMolecule molecule, Func<QdfPoint, QdfPoint> move) =>
        molecule with
        {
            Atoms =
            [
                .. from atom in molecule.Atoms
                let to = move(atom.Position)
                select new QdfAtom(atom.AtomicNumber, to.X, to.Y, to.Z),
            ],
        };

    // Odd widths, so that no loop divides evenly into vectors.
    public static QdfSettings Settings(QdfPreset preset) =>
        Presets.Load(preset) with
        {
            Dimension = 21,
            HkDimension = 9,
            HkLayers = 2,
            FunctionalLayers = 3,
            Refinements = 1,
            Channels = 7,
            Rounds = 2,
            ConvolutionLayers = 2,
            Interval = 0.5,
            Epochs = 2,
            BatchSize = 4,
            LearningRate = 5e-3,
            Device = "cpu",
            Threads = 1,
        };

    public static TrainingData Data(int count, params string[] targets) =>
        Data(Sample[..count], Sample[^30..], targets);

    public static TrainingData Data(QdfMolecule[] train, QdfMolecule[] validation, params string[] targets)
    {
        targets = targets.Length == 0 ? ["AtomizationEnergy"] : targets;
        LabelledMolecule[] Labelled(QdfMolecule[] molecules) =>
            [
                .. molecules.Select(molecule => new LabelledMolecule(
                    molecule,
                    [.. targets.Select(name => molecule.Properties[name])]
                )),
            ];
        return new TrainingData(
            [.. targets.Select(name => (name, train[0].Units.GetValueOrDefault(name)))],
            Labelled(train),
            Labelled(validation),
            []
        );
    }

    public static QdfModel Train(TrainingData data, QdfSettings settings, QdfModel? initial = null)
    {
        using var trainer = new Trainer(data, settings, initial);
        return trainer.Finish();
    }

    public static QdfModel Finish(this Trainer trainer)
    {
        while (trainer.History.Length < trainer.Settings.Epochs)
        {
            trainer.RunEpoch(() => { }, default);
        }

        return trainer.BestModel(measure: true, default);
    }

    /// <summary>An untrained model over H, C, N, O, F and S in which no weight has a special value.</summary>
    public static QdfModel RandomModel(QdfSettings settings, params bool[] growsWithSize)
    {
        var random = new Random(1);
        var architecture = settings.Architecture(
            ["H", "C", "N", "O", "F", "S"],
            [.. growsWithSize.Select((grows, t) => new QdfTarget($"T{t}", "eV", grows))]
        );
        return new QdfModel(
            settings,
            [.. architecture.Elements],
            [.. architecture.Targets],
            architecture.Specs.ToDictionary(
                spec => spec.Name,
                spec =>
                    (
                        spec with
                        {
                            Initial = (draw, index) => spec.Initial(draw, index) + (0.4 * (draw.NextDouble() - 0.5)),
                        }
                    ).Draw(random)
            )
        );
    }

    public static double[][] Predict(this QdfModel model, params QdfMolecule[] molecules)
    {
        using var predictor = new Predictor(model, "cpu", 1);
        return predictor.Values(molecules);
    }

    public static double[][] Values(this Predictor predictor, params QdfMolecule[] molecules) =>
        [.. predictor.Predict(molecules, default).Select(prediction => prediction.Values)];

    /// <summary>The largest difference must be within the tolerance times the largest expected value.</summary>
    public static void AssertClose(Tensor expected, Tensor actual, double tolerance, string what)
    {
        Assert.Equal(expected.shape, actual.shape);
        float[] wanted = expected.to_type(ScalarType.Float32).ToFloats(),
            found = actual.ToFloats();
        Assert.All(found, value => Assert.True(float.IsFinite(value), $"{what} holds {value}."));
        double size = wanted.Select(Math.Abs).DefaultIfEmpty().Max(),
            difference = wanted.Zip(found, (a, b) => Math.Abs(a - b)).DefaultIfEmpty().Max();
        Assert.True(difference <= tolerance * size, $"{what} is off by {difference}, with values up to {size}.");
    }

    private static QdfMolecule[] Shuffled(QdfMolecule[] molecules)
    {
        new Random(0).Shuffle(molecules);
        return molecules;
    }

    public static QdfModel WithoutWeights(QdfSettings settings, string[] elements, bool hasForces)
    {
        QdfTarget energy = new("Energy", "eV", GrowsWithSize: true) { HasForces = hasForces };
        IReadOnlyList<ParameterSpec> specs = settings.Architecture([.. elements], [energy]).Specs;
        var zeros = specs.ToDictionary(spec => spec.Name, spec => new WeightArray(spec.Shape, new float[spec.Size]));
        return new QdfModel(settings, [.. elements], [energy], zeros);
    }
}
