using System.Globalization;
using Qdf.Chemistry;
using Qdf.Learning.Configuration;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Tests.Settings;

public class SettingsResolverTests
{
    private readonly RecordingReporter _reporter = new();

    [Theory]
    [InlineData(QdfPreset.Paper, 200, 6)]
    [InlineData(QdfPreset.Reference, 250, 3)]
    [InlineData(QdfPreset.Gcn, 200, 6)]
    public void Published_presets_have_the_papers_settings(QdfPreset preset, int dimension, int layers)
    {
        QdfSettings settings = Presets.Load(preset);

        Assert.Equal((preset, dimension, layers), (settings.Preset, settings.Dimension, settings.FunctionalLayers));
        Assert.Equal(
            (2000, 4, 1e-4, 0.5, 200),
            (settings.Epochs, settings.BatchSize, settings.LearningRate, settings.DecayFactor, settings.DecayEpochs)
        );
    }

    [Fact]
    public void The_version_of_a_file_decides_its_defaults()
    {
        static QdfSettings Read(string text) => SettingsResolver.Resolve(SettingsFile.Parse(text, "c.yaml"));

        Assert.Equal(new QdfSettings(), Read(""));
        Assert.Equal(new QdfSettings { GeometryNoise = 0.04 }, Read("Version: 1\nGeometryNoise: 0.04"));
        Assert.Equal(
            new QdfSettings
            {
                HkWeight = 0.002,
                BasisCutoff = 3,
                WeightDecay = 0.02,
            },
            Read("Version: 2")
        );
        Assert.Equal(Read("Version: 2"), SettingsResolver.Resolve([], _reporter));
    }

    [Fact]
    public void A_parameter_overrides_the_file_which_overrides_the_preset()
    {
        QdfSettings settings = Resolve(
            "Preset: Paper\nEpochs: 7\nSeed: 1",
            ("Seed", 2),
            ("Preset", QdfPreset.Reference)
        );

        Assert.Equal((250, 7, 2), (settings.Dimension, settings.Epochs, settings.Seed));
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("ar-SA")]
    public void Keys_and_values_read_the_same_in_any_case_and_culture(string culture)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo(culture);
        try
        {
            QdfSettings settings = Resolve(
                "PRESET: PAIR\nlearning_rate: 0.005\ndimension: 1e2\ntime-limit: 1.5h\ntarget: [Homo, Lumo]"
            );

            Assert.Equal(
                (0.005, 100, TimeSpan.FromMinutes(90)),
                (settings.LearningRate, settings.Dimension, settings.TimeLimit)
            );
            Assert.Equal(["Homo", "Lumo"], settings.Target!);
            Assert.Contains("LearningRate: 0.005\n", SettingsFile.ToYaml(settings), StringComparison.Ordinal);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [InlineData("LerningRate: 1", "UnknownSetting", "Did you mean 'LearningRate'?")]
    [InlineData("zzz: 1", "UnknownSetting", "Choose from Preset, Recipe, Target")]
    [InlineData("Epochs: 0", "InvalidSetting", "a whole number from 1")]
    [InlineData("Epochs: 2.5", "InvalidSetting", "'2.5'")]
    [InlineData("Epochs: [1, 2]", "InvalidSetting", "this list")]
    [InlineData("Dimension:", "InvalidSetting", "empty")]
    [InlineData("LearningRate: 0,002", "InvalidSetting", "decimal point")]
    [InlineData("LearningRate: NaN", "InvalidSetting", "'NaN'")]
    [InlineData("Preset: 1", "InvalidSetting", "one of Pair, Paper")]
    [InlineData("Device: gpu", "InvalidSetting", "cuda")]
    [InlineData("Target: [Homo, HOMO]", "InvalidSetting", "different names")]
    [InlineData("TimeLimit: 30", "InvalidSetting", "90m")]
    [InlineData("TimeLimit: 10:30", "InvalidSetting", "01:30:00")]
    [InlineData("Epochs:\u00A05", "InvalidYaml", "no-break or other special space (U+00A0)")]
    [InlineData("\u00A0\u00A0Epochs: 5", "InvalidYaml", "U+00A0")]
    [InlineData("Epochs\u202F: 5", "InvalidYaml", "U+202F")]
    [InlineData("Fold: 3", "ConflictingSettings", "both Folds and a Fold")]
    [InlineData("SEED: 2", "InvalidYaml", "already given on line 1")]
    [InlineData("Version: 3", "UnsupportedConfigVersion", "up to Version 2")]
    [InlineData("FunctionalLayers: 1", "ConflictingSettings", "Refinements")]
    [InlineData("Interval: 4\nPreset: Paper", "ConflictingSettings", "no grid point")]
    [InlineData("Interval: 0.05\nPreset: Paper", "ConflictingSettings", "more than 10000")]
    [InlineData("Interval: 0.02\nRadius: 5\nPreset: Paper", "ConflictingSettings", "more than 10000", 3)]
    public void A_mistake_is_named_with_its_file_and_line(string text, string errorId, string cause, int line = 2)
    {
        var problem = Assert.Throws<QdfException>(() => Resolve($"Seed: 1\n{text}"));

        Assert.Equal((errorId, new SourceLocation("c.yaml", line)), (problem.ErrorId, problem.Location));
        Assert.Contains(cause, problem.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("48:00:00", 172_800)]
    [InlineData("1.02:00:00", 93_600)]
    [InlineData("1-02:00:00", 93_600)]
    [InlineData("90 min", 5400)]
    [InlineData("0.25s", 0.25)]
    public void Times_read_as_people_mean_them(string text, double seconds) =>
        Assert.Equal(TimeSpan.FromSeconds(seconds), Durations.Parse(text));

    [Fact]
    public void A_setting_of_another_preset_is_warned_about()
    {
        QdfSettings settings = Resolve("Seed: 1\nRadius: 1");

        Assert.StartsWith(
            "c.yaml, line 2: Radius does not apply to the preset Pair",
            Assert.Single(_reporter.Warnings),
            StringComparison.Ordinal
        );
        Assert.Equal(0.75, settings.Radius);
    }

    [Fact]
    public void Fine_tuning_takes_the_architecture_from_the_model_and_the_rest_from_its_preset()
    {
        QdfSettings initial = Resolve("Preset: Reference\nDimension: 8\nLearningRate: 0.5\nEpochs: 3\nThreads: 7");

        QdfSettings settings = SettingsResolver.Resolve([SettingCatalog.Value("Dimension", 8)], _reporter, initial);

        Assert.Equal(
            (QdfPreset.Reference, 8, 1e-4, 2000, null),
            (settings.Preset, settings.Dimension, settings.LearningRate, settings.Epochs, settings.Threads)
        );
        foreach (
            SettingValue conflict in new[]
            {
                SettingCatalog.Value("Dimension", 9),
                SettingCatalog.Value("Preset", "Pair"),
            }
        )
        {
            Assert.Equal(
                "ConflictingSettings",
                Assert.Throws<QdfException>(() => SettingsResolver.Resolve([conflict], _reporter, initial)).ErrorId
            );
        }
    }

    [Fact]
    public void Stored_settings_are_explicit_and_keep_any_text()
    {
        string[] names = ["null", "a: b # c", "a:\u00A0b", "\"\\\n\u2028[Å]😀"];
        foreach (QdfPreset preset in Presets.Trainable)
        {
            QdfSettings settings = Presets.Load(preset) with
            {
                Target = names,
                LearningRate = 0.1 + 0.2,
                TimeLimit = new TimeSpan(3, 1, 2, 3, 4),
            };
            string yaml = SettingsFile.ToYaml(settings);

            QdfSettings read = SettingsResolver.Resolve(SettingsFile.Parse(yaml, "s"));

            Assert.Equal(names, read.Target!);
            Assert.Equal(settings, read with { Target = names });
            Assert.Equal(
                SettingCatalog.For(Presets.Load(preset)),
                SettingsFile.Parse(yaml, "s").Values.Select(value => value.Setting)
            );
        }
    }

    private QdfSettings Resolve(string yaml, params (string Name, object Value)[] parameters) =>
        SettingsResolver.Resolve(
            [
                .. SettingsFile.Parse(yaml, "c.yaml").Values,
                .. parameters.Select(given => SettingCatalog.Value(given.Name, given.Value)),
            ],
            _reporter
        );
}
