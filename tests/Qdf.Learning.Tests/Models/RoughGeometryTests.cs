using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;
using Qdf.Learning.Training;

namespace Qdf.Learning.Tests.Models;

/// <summary>GeometryNoise, and the intervals of predictions.</summary>
public sealed class RoughGeometryTests
{
    private static readonly QdfSettings Settings = Small.Settings(QdfPreset.Pair) with
    {
        Epochs = 12,
        BatchSize = 16,
        Dimension = 32,
    };
    private static readonly QdfMolecule[] Unseen = Small.Sample[650..950];
    private static readonly TrainingData Data = Small.Data(
        Small.Sample[..400],
        Small.Sample[400..650],
        "AtomizationEnergy",
        "Homo"
    );
    private static readonly Lazy<QdfModel> Clean = new(() => Small.Train(Data, Settings));

    [Fact]
    public void Noise_makes_a_model_tolerate_shorter_bonds()
    {
        static double Shift(QdfModel model) =>
            model
                .Predict(Unseen)
                .Zip(model.Predict([.. Unseen.Select(molecule => molecule.Moved(point => 0.985 * point))]), (a, b) =>
                    Math.Abs(a[0] - b[0])
                )
                .Average();

        Assert.InRange(Shift(Small.Train(Data, Settings with { GeometryNoise = 0.08 })), 0, 0.6 * Shift(Clean.Value));
    }

    [Fact]
    public void Half_of_the_draws_are_the_exact_geometry()
    {
        var random = new Random(1);
        QdfMolecule[] draws = [.. Enumerable.Range(0, 1000).Select(_ => GeometryNoise.Draw(Small.Thiol, 0.04, random))];

        Assert.InRange(draws.Count(draw => draw.Atoms.SequenceEqual(Small.Thiol.Atoms)), 450, 550);
    }

    [Fact]
    public void Noise_is_fresh_in_every_epoch_and_the_same_after_resuming()
    {
        // At this rate the weights stand still, so only the copies can change the loss.
        QdfSettings settings = Small.Settings(QdfPreset.Gcn) with
        {
            GeometryNoise = 0.1,
            LearningRate = 1e-9,
            Epochs = 3,
            Threads = 2,
        };
        TrainingData data = Small.Data(16);
        static double Change(QdfModel model) =>
            Math.Abs((model.History[1].EnergyLoss / model.History[2].EnergyLoss) - 1);
        QdfModel undisturbed = Small.Train(data, settings);

        using Trainer first = new(data, settings),
            second = new(data, settings);
        first.RunEpoch(() => { }, default);
        second.Restore(first.Save());

        Assert.Equal(
            undisturbed.History.Select(epoch => epoch.EnergyLoss),
            second.Finish().History.Select(epoch => epoch.EnergyLoss)
        );
        Assert.InRange(Change(undisturbed), 10 * Change(Small.Train(data, settings with { GeometryNoise = 0 })), 1);
    }

    [Theory]
    [InlineData(0, "AtomizationEnergy")]
    [InlineData(1, "Homo")]
    public void Nine_unseen_errors_in_ten_lie_within_the_interval_and_wide_intervals_have_large_errors(
        int target,
        string label
    )
    {
        (double Width, double Error)[] rows =
        [
            .. Unseen
                .Select(molecule => molecule.Properties[label])
                .Zip(Predict(Clean.Value, Unseen), (value, found) =>
                    (found.Uncertainties![target], Math.Abs(found.Values[target] - value))
                )
                .Order(),
        ];

        Assert.InRange(rows.Average(row => row.Error <= row.Width ? 1 : 0), 0.84, 0.96);
        Assert.True(rows[^100..].Average(row => row.Error) > rows[..100].Average(row => row.Error));
    }

    [Fact]
    public void Far_beyond_the_training_sizes_an_interval_grows_like_its_target()
    {
        QdfMolecule Copies(int count) =>
            new(
                "copies",
                [
                    .. Enumerable
                        .Range(0, count)
                        .SelectMany(n => Unseen[0].Moved(point => point + new QdfPoint(30 * n, 0, 0)).Atoms),
                ]
            );
        MoleculePrediction[] predictions = Predict(Clean.Value, Copies(20), Copies(60));

        Assert.Equal(3, predictions[1].Uncertainties![0] / predictions[0].Uncertainties![0], 0.01);
        Assert.Equal(1, predictions[1].Uncertainties![1] / predictions[0].Uncertainties![1], 0.01);
    }

    [Fact]
    public void The_calibration_is_stored_and_is_no_part_of_the_weights()
    {
        using var file = new MemoryStream();
        ModelFile.Write(Clean.Value, file);
        file.Position = 0;
        QdfModel read = ModelFile.Read(file, "model");

        Assert.Equal(Predict(Clean.Value, Unseen[0])[0].Uncertainties!, Predict(read, Unseen[0])[0].Uncertainties!);
        Assert.Equal(ModelFile.Fingerprint(Clean.Value with { Calibration = null }), ModelFile.Fingerprint(read));
        Assert.Null(Predict(read with { Calibration = null }, Unseen[0])[0].Uncertainties);
    }

    private static MoleculePrediction[] Predict(QdfModel model, params QdfMolecule[] molecules)
    {
        using var predictor = new Predictor(model, "cpu", 1);
        return predictor.Predict(molecules, default);
    }
}
