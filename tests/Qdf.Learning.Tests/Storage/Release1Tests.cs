using System.Security.Cryptography;
using System.Text.Json;
using Qdf.Chemistry;
using Qdf.Learning.Configuration;
using Qdf.Learning.Families;
using Qdf.Learning.Families.Pair;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Runs;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;
using Qdf.Learning.Tests.Models;

namespace Qdf.Learning.Tests.Storage;

/// <summary>What users' stored work depends on. If one of these fails, change the code and not the test.</summary>
public sealed class Release1Tests
{
    private const string Shared =
        "Target: null, Seed: 0, Pooling: Auto, Patience: null, TimeLimit: null, Device: auto, Threads: null, "
        + "Kernels: Auto, CacheMegabytes: 512";

    private const string Published =
        "Epochs: 2000, BatchSize: 4, LearningRate: 1e-4, DecayFactor: 0.5, DecayEpochs: 200";
    private const string Grid =
        $"{Published}, HkWeight: 1, HkKnots: 256, Radius: 0.75, Interval: 0.3, BasisSet: 6-31G, HighestShell: 7";

    [Theory]
    [InlineData("qm9", "63a3305c361000d1c0c3eb58cc94bdb5358a271a10ac6e82e1b14379aac3ec4a")]
    [InlineData("qm9-orbitals", "520c56abe0d7752befbb71b3f9d5ed2b8874282632260cfb70c030635b7cbbcc")]
    public void A_released_model_is_frozen(string name, string sha256)
    {
        byte[] file = File.ReadAllBytes(
            Path.Combine(TestEnvironment.RepositoryRoot, "module", "models", name + ModelFile.Extension)
        );
        Assert.Equal(sha256, Convert.ToHexStringLower(SHA256.HashData(file)));
    }

    [Theory]
    [InlineData(
        "",
        "Preset: Pair, Epochs: null, BatchSize: null, LearningRate: 3e-3, Dimension: 128, FunctionalLayers: 4, "
            + "HkDimension: 64, "
            + "HkLayers: 1, HkWeight: 0.02, PairCutoff: 2, BasisCutoff: 3.5, Refinements: 2, Optimizer: Muon, "
            + "WeightDecay: 0.05"
    )]
    [InlineData(
        "Preset: Paper",
        $"{Grid}, BasisNormalization: Analytic, Dimension: 200, FunctionalLayers: 6, HkDimension: 200, HkLayers: 6"
    )]
    [InlineData(
        "Preset: Reference",
        $"{Grid}, BasisNormalization: Grid, Dimension: 250, FunctionalLayers: 3, HkDimension: 250, HkLayers: 3"
    )]
    [InlineData("Preset: Gcn", $"{Published}, Dimension: 200, FunctionalLayers: 6, ConvolutionLayers: 6")]
    public void A_file_of_version_1_or_of_none_takes_the_values_of_release_1(string text, string values)
    {
        foreach (string version in new[] { "", "Version: 1\n" })
        {
            QdfSettings settings = SettingsResolver.Resolve(SettingsFile.Parse(version + text, "old.yaml"));

            Assert.All(SettingsFile.Parse($"{{ {Shared}, {values} }}", "expected").Values, expected =>
                Assert.Equal(
                    (expected.Setting.Name, expected.Value),
                    (expected.Setting.Name, expected.Setting.Get(settings))
                )
            );
            Assert.DoesNotContain(SettingCatalog.All, setting =>
                setting.Rules.Since > 1 && setting.Differs(settings, new QdfSettings())
            );
        }
    }

    [Fact]
    public void The_fingerprint_of_a_model_is_the_one_that_its_fine_tuning_run_stored()
    {
        var run = new RunFolder(
            Path.Combine(TestEnvironment.RepositoryRoot, "tests", "Fixtures", "release1", "fine-tuning")
        );
        Assert.Equal(
            run.ReadRecordedStatus()!.Data!.InitialModel,
            ModelFile.Fingerprint(ModelFile.Read(run.InitialModelPath))
        );
    }

    // The shipped models' stored predictions pin the rest for H, C, N, O and F. Users' models have other elements too.
    [Fact]
    public void The_radii_that_decide_the_pairs_are_pinned()
    {
        int[] picometres =
        [
            .. Enumerable.Range(1, Elements.Count).Select(z => (int)Math.Round(100 * Elements.CovalentRadius(z))),
        ];
        Assert.Equal(
            "74da2b9b1dbce99f",
            Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(picometres)))[..16]
        );
    }

    [Fact]
    public void The_points_weights_and_basis_of_Pair_are_pinned()
    {
        // Sulfur adds 1.05 - 0.76 to the cutoff of 2.
        QdfMolecule molecule = Small.Molecule("CS", (6, 0, 0, 0), (16, 1.6, 0, 0));
        AtomPair pair = AtomPair.Of(molecule, 2)[0];
        OrbitalBasis basis = PairFamily.Basis(Presets.Load(QdfPreset.Pair, version: 1).Architecture(["C", "S"], []));

        Assert.Equal(0.7, pair.PointIn(molecule).X, 1e-12);
        Assert.Equal(2 * Math.Pow(1 - Math.Pow(1.6 / 2.29, 2), 2), pair.Weight, 1e-6);
        Assert.Equal(0.7f, Layer.ResidualScale);
        Assert.Equal([0, 16, 32], basis.Starts);
        Assert.Equal("1111111222222222", string.Concat(basis.Functions[16..].Select(function => function.Q)));
    }
}
