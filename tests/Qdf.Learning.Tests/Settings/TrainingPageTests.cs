using Qdf.Learning.Runs;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;
using Qdf.Learning.Yaml;

namespace Qdf.Learning.Tests.Settings;

public class TrainingPageTests
{
    private const string Header = "| Setting | Default | Meaning |";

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
            Assert.Contains($"`{field.GetRawConstantValue()}`", File.ReadAllText(Page(page)), StringComparison.Ordinal)
        );

    private static string Page(string name) => Path.Combine(TestEnvironment.RepositoryRoot, "docs", $"{name}.md");

    private static string Default(SettingDefinition setting, QdfPreset preset)
    {
        QdfSettings[] recipes = [Presets.Load(preset), Presets.Load(preset, recipe: TrainingRecipe.Fast)];
        return string.Join(
            '/',
            recipes.Where(setting.AppliesTo).Select(recipe => SettingDefinition.Format(setting.Get(recipe))).Distinct()
        );
    }

    private static string Row(SettingDefinition setting)
    {
        IGrouping<string, QdfPreset>[] values = [.. Presets.Trainable.GroupBy(preset => Default(setting, preset))];
        string defaults =
            setting.Name == nameof(QdfSettings.Preset) ? "unset"
            : values is [var all] ? all.Key
            : string.Join(
                "; ",
                values.Where(value => value.Key != "").Select(value => $"{string.Join('/', value)} {value.Key}")
            );
        string mark = setting.Rules.Role switch
        {
            SettingRole.Architecture => "¹",
            SettingRole.Execution => "²",
            _ => "",
        };
        return $"| `{setting.Name}`{mark} | {defaults} | {setting.Rules.Description} |";
    }
}
