using Qdf.Learning.Runs;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;
using Qdf.Learning.Yaml;

namespace Qdf.Learning.Tests.Settings;

public class TrainingPageTests
{
    private const string Header = "| Setting | Pair | Paper | Reference | Gcn | Polar | General | Role | Meaning |";

    /// <summary>With QDF_UPDATE_DOCS set, this writes the table before it checks it.</summary>
    [Fact]
    public void The_table_of_settings_is_the_catalogue()
    {
        string[] expected = [.. SettingCatalog.All.Select(Row)];
        List<string> lines = [.. File.ReadAllLines(Page("training"))];
        int first = lines.IndexOf(Header) + 2;
        if (Environment.GetEnvironmentVariable("QDF_UPDATE_DOCS") is not null)
        {
            lines = [.. lines[..first], .. expected, .. lines[lines.IndexOf("", first)..]];
            File.WriteAllText(Page("training"), string.Join('\n', lines) + "\n");
        }

        Assert.True(
            expected.SequenceEqual(lines[first..lines.IndexOf("", first)]),
            "The table in docs/training.md is out of date. Run this test with QDF_UPDATE_DOCS=1."
        );
    }

    [Theory]
    [InlineData(typeof(SettingErrors), "training")]
    [InlineData(typeof(YamlErrors), "training")]
    [InlineData(typeof(RunErrors), "training")]
    [InlineData(typeof(StorageErrors), "storage")]
    public void Every_error_id_is_documented(Type errors, string page) =>
        Assert.All(errors.GetFields(), field =>
            Assert.Contains(
                $"| `{field.GetRawConstantValue()}` |",
                File.ReadAllText(Page(page)),
                StringComparison.Ordinal
            )
        );

    private static string Page(string name) => Path.Combine(TestEnvironment.RepositoryRoot, "docs", $"{name}.md");

    private static string Default(SettingDefinition setting, QdfSettings settings) =>
        setting.AppliesTo(settings) ? SettingDefinition.Format(setting.Get(settings)) : "–";

    private static string Row(SettingDefinition setting)
    {
        var defaults = Presets.Trainable.Select(preset =>
            Default(setting, Presets.Load(preset)) is var usual
            && Default(setting, Presets.Load(preset, recipe: TrainingRecipe.Fast)) is var fast
            && fast != usual
                ? $"{usual} / {fast}"
                : usual
        );
        string range = double.IsFinite(setting.Rules.Max)
            ? $" From {SettingDefinition.Format(setting.Rules.Min)} to {SettingDefinition.Format(setting.Rules.Max)}."
            : "";
        return $"| `{setting.Name}` | {string.Join(" | ", defaults)} | {setting.Rules.Role} | {setting.Rules.Description}{range} |";
    }
}
