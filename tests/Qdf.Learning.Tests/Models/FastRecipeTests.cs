using Qdf.Chemistry;
using Qdf.Learning.Configuration;
using Qdf.Learning.Families;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;
using Qdf.Learning.Tests.Runs;
using Qdf.Learning.Training;

namespace Qdf.Learning.Tests.Models;

public sealed class FastRecipeTests
{
    public static TheoryData<QdfPreset> Published => [QdfPreset.Paper, QdfPreset.Reference, QdfPreset.Gcn];

    [Theory]
    [MemberData(nameof(Published))]
    public void It_trains_the_published_architecture_further_in_the_same_steps(QdfPreset preset)
    {
        // The GCN soon learns all that so few molecules can teach it, with either recipe.
        (int epochs, double share) = preset == QdfPreset.Gcn ? (24, 0.95) : (8, 0.8);
        QdfSettings published = Small.Settings(preset) with { Epochs = epochs, LearningRate = 3e-3 };
        QdfSettings fast = published with
        {
            Recipe = TrainingRecipe.Fast,
            HkWeight = Presets.Load(preset, recipe: TrainingRecipe.Fast).HkWeight,
        };
        TrainingData data = Small.Data(200);
        QdfModel slow = Small.Train(data, published),
            model = ModelFile.Read(new MemoryStream(Tiny.Bytes(Small.Train(data, fast))), "m");

        Assert.Equal(
            slow.Architecture().Specs.Select(spec => (spec.Name, spec.Size)),
            model.Architecture().Specs.Select(spec => (spec.Name, spec.Size))
        );
        Assert.InRange(
            model.Metrics[0].ValidationMae,
            0,
            share * Math.Min(slow.Metrics[0].ValidationMae, model.Metrics[0].ValidationBaselineMae!.Value)
        );

        // The stored weights are those of the published equations, whatever coordinates they were learned in.
        Assert.Equal(model.History.Min(epoch => epoch.ValidationMae), model.Metrics[0].ValidationMae, 1e-3);
        QdfMolecule molecule = Small.Sample[0];
        var asPublished = new QdfModel(published, model.Elements, model.Targets, model.Weights);
        Assert.Equal(model.Predict(molecule)[0], asPublished.Predict(molecule)[0]);
    }

    [Fact]
    public void A_recipe_has_its_own_defaults_and_settings()
    {
        var reporter = new RecordingReporter();
        QdfSettings Resolve(string text, QdfSettings? initial = null) =>
            SettingsResolver.Resolve(SettingsFile.Parse(text, "c.yaml").Values, reporter, initial, version: 1);

        QdfSettings fast = Resolve("Preset: Paper\nRecipe: fast\nWeightDecay: 0.1");
        Assert.Equal(
            (TrainingRecipe.Fast, 200, null, 0.1),
            (fast.Recipe, fast.Dimension, fast.Epochs, fast.WeightDecay)
        );
        Assert.Equal(fast, SettingsResolver.Resolve(SettingsFile.Parse(SettingsFile.ToYaml(fast), "s")));
        Assert.Equal(
            (TrainingRecipe.Published, TrainingRecipe.Fast),
            (Resolve("Preset: Paper").Recipe, Resolve("", fast).Recipe)
        );
        Assert.Equal(
            ["Recipe was Fast and is now Published"],
            SettingsResolver.Differences(fast, Resolve("Preset: Paper"))
        );
        Assert.Empty(reporter.Warnings);

        Assert.Equal(Resolve(""), Resolve("Recipe: Fast"));
        Resolve("Preset: Gcn\nRecipe: Fast\nDecayEpochs: 5");
        Assert.Equal(2, reporter.Warnings.Count);
        Assert.Contains(
            "DecayEpochs does not apply to the preset Gcn with the recipe Fast",
            reporter.Warnings[1],
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(QdfPreset.Paper, 12_000, 50, 32)]
    [InlineData(QdfPreset.Gcn, 12_000, 200, 128)]
    [InlineData(QdfPreset.Gcn, 1000, 140, 16)]
    public void It_chooses_epochs_and_batches_by_the_size_of_the_data(
        QdfPreset preset,
        int molecules,
        int epochs,
        int batchSize
    )
    {
        TrainingData data = Small.Data([.. Enumerable.Repeat(Small.Sample[0], molecules)], []);
        QdfSettings chosen = Trainer.Choose(Presets.Load(preset, recipe: TrainingRecipe.Fast), data, onGpu: false);
        Assert.Equal((epochs, batchSize), (chosen.Epochs, chosen.BatchSize));
    }

    [Fact]
    public void A_turned_copy_keeps_its_shape_and_points_anywhere()
    {
        var random = new Random(0);
        QdfMolecule[] copies = [.. Enumerable.Range(0, 3000).Select(_ => GeometryNoise.Turn(Small.Thiol, random))];
        static double Volume(QdfMolecule m) => m.Atoms[1].Position.Dot(m.Atoms[2].Position.Cross(m.Atoms[4].Position));

        Assert.All(copies, copy => Assert.Equal(Volume(Small.Thiol), Volume(copy), 1e-9));
        Assert.Equal(0, copies.Average(copy => copy.Atoms[2].Z), 0.1);
        Assert.Equal(1.82 * 1.82 / 3, copies.Average(copy => Math.Pow(copy.Atoms[1].Y, 2)), 0.07);
    }
}
