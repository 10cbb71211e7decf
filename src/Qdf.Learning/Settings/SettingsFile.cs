using System.Globalization;
using Qdf.Chemistry;
using Qdf.Learning.Yaml;

namespace Qdf.Learning.Settings;

/// <summary>Settings as YAML: configuration files, presets, and the settings that models and runs store.</summary>
/// <param name="Version">Decides the value of every key that the file leaves out.</param>
/// <param name="Values">Checked, in the file's order.</param>
internal sealed record SettingsFile(int Version, IReadOnlyList<SettingValue> Values)
{
    public const int CurrentVersion = 2;

    private const string VersionKey = "Version";

    public static SettingsFile Read(string path) => From(YamlLoader.Load(path));

    public static SettingsFile Parse(string text, string path) => From(YamlLoader.Parse(text, path));

    /// <param name="unstated">The version of a map that states none.</param>
    public static SettingsFile From(YamlValue node, int unstated = 1)
    {
        YamlMap map = node.AsMap("Settings");
        int version = VersionOf(map, unstated);
        IEnumerable<YamlEntry> entries = map.Entries.Where(entry => !Spelling.Same(entry.Key, VersionKey));
        return new SettingsFile(
            version,
            [.. entries.Select(entry => SettingCatalog.Value(entry.Key, entry.Value, entry.Location))]
        );
    }

    public static int VersionOf(YamlMap map, int unstated = 1) =>
        map[VersionKey] switch
        {
            null => unstated,
            YamlScalar scalar
                when double.TryParse(scalar.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double version)
                    && double.IsInteger(version)
                    && version is >= 1 and <= CurrentVersion => (int)version,
            var given => throw new QdfException(
                SettingErrors.UnsupportedConfigVersion,
                $"This release reads files up to Version {CurrentVersion}. Correct the version, "
                    + "or update QdfPowerShell.",
                given.Location
            ),
        };

    /// <summary>
    /// Writes every setting that applies, so that a later change of defaults cannot change what is stored.
    /// </summary>
    public static string ToYaml(QdfSettings settings) =>
        $"{VersionKey}: {CurrentVersion}\n"
        + string.Concat(
            SettingCatalog.For(settings).Select(setting => $"{setting.Name}: {ToYamlValue(setting.Get(settings))}\n")
        );

    public static string ToYamlValue(object? value) =>
        value switch
        {
            null => "null",
            string text => YamlLoader.Quote(text),
            IEnumerable<string> names => $"[{string.Join(", ", names.Select(YamlLoader.Quote))}]",
            TimeSpan => YamlLoader.Quote(SettingDefinition.Format(value)),
            _ => SettingDefinition.Format(value),
        };
}
