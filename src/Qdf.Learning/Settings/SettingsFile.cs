using System.Globalization;
using Qdf.Chemistry;
using Qdf.Learning.Yaml;

namespace Qdf.Learning.Settings;

/// <summary>Settings as YAML: configuration files, presets, and the settings that models and runs store.</summary>
internal static class SettingsFile
{
    public const int Version = 1;

    private const string VersionKey = "Version";

    public static IReadOnlyList<SettingValue> Read(string path) => Values(YamlLoader.Load(path));

    /// <summary>The checked values of a map of settings, which may carry a Version.</summary>
    public static IReadOnlyList<SettingValue> Values(YamlValue node)
    {
        YamlMap map = node.AsMap("Settings");
        CheckVersion(map);
        return [.. map.Entries.Where(entry => !Spelling.Same(entry.Key, VersionKey)).Select(entry => SettingCatalog.Value(entry.Key, entry.Value, entry.Location))];
    }

    public static void CheckVersion(YamlMap map)
    {
        if (map[VersionKey] is { } given
            && !(given is YamlScalar scalar && double.TryParse(scalar.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double version) && version == Version))
        {
            throw new QdfException(
                SettingErrors.UnsupportedConfigVersion, $"This release reads files of Version {Version}. Correct the version, or update QdfPowerShell.", given.Location);
        }
    }

    /// <summary>Writes every setting that applies, so that a later change of defaults cannot change what is stored.</summary>
    public static string ToYaml(QdfSettings settings) =>
        $"{VersionKey}: {Version}\n" + string.Concat(SettingCatalog.For(settings.Preset).Select(setting => $"{setting.Name}: {ToYamlValue(setting.Get(settings))}\n"));

    /// <summary>Reads back what <see cref="ToYaml"/> wrote.</summary>
    public static QdfSettings FromYaml(string text, string path) => SettingsResolver.Resolve(Values(YamlLoader.Parse(text, path)), reporter: null);

    public static string ToYamlValue(object? value) => value switch
    {
        null => "null",
        string text => YamlLoader.Quote(text),
        IEnumerable<string> names => $"[{string.Join(", ", names.Select(YamlLoader.Quote))}]",
        TimeSpan => YamlLoader.Quote(SettingDefinition.Format(value)),
        _ => SettingDefinition.Format(value),
    };
}
