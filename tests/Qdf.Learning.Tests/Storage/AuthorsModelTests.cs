using System.Globalization;
using System.IO.Compression;
using System.Text;
using Qdf.Chemistry;
using Qdf.Chemistry.Formats;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;
using Qdf.Learning.Storage.PyTorch;
using Qdf.Learning.Tests.Models;
using Xunit.Abstractions;
using static Qdf.Learning.Tests.Runs.Tiny;

namespace Qdf.Learning.Tests.Storage;

/// <summary>The fixtures were saved by PyTorch itself: see Fixtures/pytorch/make.py.</summary>
public sealed class AuthorsModelTests(ITestOutputHelper output) : IDisposable
{
    private const string Name =
        "model--Mine_homolumo_eV--3-21G--radius0.5--grid_interval0.25--dim4"
        + "--layer_functional2--hidden_HK3--layer_HK1--mean"
        + "--batch_size8--lr2e-4--lr_decay0.9--step_size10--iteration30";

    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Storage", "Fixtures", "pytorch");

    private readonly TempFolder _temp = new();

    public void Dispose() => _temp.Dispose();

    [Theory]
    [InlineData("legacy.pt", "")]
    [InlineData("zip.pt", ".pth")]
    [InlineData("protocol4.pt", "")]
    public void Weights_settings_and_targets_come_over(string fixture, string extension)
    {
        QdfModel model = Read(Fixture(fixture), Name + extension);

        QdfSettings settings = model.Configuration;
        Assert.Equal(
            (QdfPreset.Reference, "3-21G", 0.5, 0.25, 2),
            (settings.Preset, settings.BasisSet, settings.Radius, settings.Interval, settings.HighestShell)
        );
        Assert.Equal(
            (4, 2, 3, 1),
            (settings.Dimension, settings.FunctionalLayers, settings.HkDimension, settings.HkLayers)
        );
        Assert.Equal(
            (8, 2e-4, 0.9, 10, 30),
            (settings.BatchSize, settings.LearningRate, settings.DecayFactor, settings.DecayEpochs, settings.Epochs)
        );
        Assert.Equal(
            [("Homo", "eV", false), ("Lumo", "eV", false)],
            model.Targets.Select(target => (target.Name, target.Unit!, target.GrowsWithSize))
        );
        Assert.Equal(["H", "O"], model.Elements.ToArray());

        // The dictionary has oxygen's nine rows first, and we have hydrogen's three first.
        Assert.Equal(
            [9, 10, 11, 0, 1, 2, 3, 4, 5, 6, 7, 8],
            model.Weights["zeta.weight"].Values.Select(value => 64 * value)
        );
        Assert.Equal([36, 37, 38, 39, 40], model.Weights["coefficient.weight"].Values[..5].Select(value => 64 * value));
        Assert.Equal([0, 1, 2, 3, 4, 5, 6, 7], model.Weights["W_property.weight"].Values.Select(value => 64 * value));
        Assert.Equal([0, 1, 2], model.Weights["W_density.bias"].Values.Select(value => 64 * value));
        AssertSame(model, ModelFile.Read(new MemoryStream(Bytes(model)), "m"));
    }

    [Theory]
    [InlineData("float64.pt", Name, "UnsupportedPickle", "torch.DoubleStorage")]
    [InlineData("module.pt", Name, "UnsupportedPickle", "torch.nn.modules.linear.Linear")]
    [InlineData("nested.pt", Name, "NotAModel", "state_dict")]
    [InlineData("make.py", Name, "NotAModel", "neither")]
    [InlineData("zip.pt", "model.pt", "SettingsNotInFileName", "radius")]
    [InlineData("zip.pt", "model--a_b_eV--3-21G--radius9--grid_interval0.3--sum", "InvalidSetting", "Radius")]
    [InlineData(
        "zip.pt",
        "model--a_b_eV--3-21G--radius0.75--grid_interval0.3--dim5--sum",
        "WeightsMismatch",
        "settings call for"
    )]
    [InlineData("zip.pt", "model--a_b_eV--6-31G--radius0.75--grid_interval0.3--sum", "WeightsMismatch", "6-31G")]
    public void What_cannot_be_used_is_named(string fixture, string name, string errorId, string cause) =>
        Assert.Contains(cause, AssertFails(errorId, () => Read(Fixture(fixture), name)), StringComparison.Ordinal);

    [Fact]
    public void The_dictionary_is_looked_for_beside_the_weights()
    {
        File.WriteAllBytes(_temp[Name], Fixture("legacy.pt"));
        Assert.Contains(
            "orbitaldict_3-21G.pickle",
            AssertFails("OrbitalDictionaryNotFound", () => ModelFile.Read(_temp[Name])),
            StringComparison.Ordinal
        );

        File.WriteAllBytes(_temp["orbitaldict_3-21G.pickle"], Fixture("orbitaldict_3-21G.pickle"));
        Assert.Equal(132, ModelFile.Read(_temp[Name]).ParameterCount);
    }

    [Fact]
    public void A_pickle_that_calls_a_function_is_refused()
    {
        byte[] pickle = Encoding.Latin1.GetBytes("\u0080\u0002cbuiltins\nprint\nX\u0002\0\0\0hi\u0085R.");

        Assert.Contains(
            "'builtins.print'",
            AssertFails("UnsupportedPickle", () => new PickleReader(pickle, "p").Read()),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void An_archive_that_unpacks_to_much_is_refused()
    {
        using var stream = new MemoryStream();
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            using Stream entry = archive.CreateEntry("a/data.pkl").Open();
            entry.Write(new byte[1_000_000]);
        }

        AssertFails("ModelTooLarge", () => Read(stream.ToArray(), Name));
    }

    [Theory]
    [InlineData("legacy.pt")]
    [InlineData("zip.pt")]
    public void Mutated_weights_give_a_model_or_one_of_our_errors(string fixture) =>
        Assert.InRange(Mutations.Fuzz(Fixture(fixture), 2500, bytes => Read(bytes, Name)), 1000, 2499);

    [Fact]
    public void A_mutated_dictionary_gives_a_model_or_one_of_our_errors()
    {
        byte[] weights = Fixture("legacy.pt");
        int refused = Mutations.Fuzz(Fixture("orbitaldict_3-21G.pickle"), 600, bytes =>
        {
            File.WriteAllBytes(_temp["orbitaldict_3-21G.pickle"], bytes);
            ModelFile.Read(new MemoryStream(weights), _temp[Name]);
        });

        Assert.InRange(refused, 400, 599);
    }

    [FactNeeding("QDF_DATA")]
    public void The_published_weights_reproduce_the_published_predictions()
    {
        QdfModel model = ModelFile.Read(
            Directory.GetFiles(TestEnvironment.Data("published-model"), "model--*").Single()
        );
        var published = File.ReadLines(TestEnvironment.Data("published-model/prediction-test.txt"))
            .Skip(1)
            .Select(line => line.Split('\t'))
            .ToDictionary(cells => cells[0], cells => double.Parse(cells[2], CultureInfo.InvariantCulture));
        QdfMolecule[] molecules =
        [
            .. MoleculeFiles.Read(
                TestEnvironment.Data("QM9under14atoms_atomizationenergy_eV/test.txt"),
                new(),
                new RecordingReporter(),
                default
            ),
        ];

        using var predictor = new Predictor(model, "cpu", 1);
        double[] differences =
        [
            .. molecules
                .Chunk(512)
                .SelectMany(chunk =>
                    chunk.Zip(predictor.Values(chunk), (molecule, values) =>
                        Math.Abs(values[0] - published[molecule.Id])
                    )
                ),
        ];

        output.WriteLine($"Largest difference: {differences.Max():E2} eV");
        Assert.Equal(
            (392_562, "AtomizationEnergy", "eV", 1480),
            (model.ParameterCount, model.Targets[0].Name, model.Targets[0].Unit, differences.Length)
        );
        Assert.InRange(differences.Max(), 0, 1e-4);
    }

    private static byte[] Fixture(string name) => File.ReadAllBytes(Path.Combine(Folder, name));

    private static QdfModel Read(byte[] bytes, string name) =>
        ModelFile.Read(new MemoryStream(bytes), name, Path.Combine(Folder, "orbitaldict_3-21G.pickle"));
}
