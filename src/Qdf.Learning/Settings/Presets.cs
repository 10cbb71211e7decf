using System.Collections.Frozen;
using Qdf.Learning.Yaml;

namespace Qdf.Learning.Settings;

/// <summary>
/// The files of module/presets, as built into this assembly. Before a default changes, the file is copied into the
/// folder of the last version that had it, such as version1, so that files of that version keep their meaning.
/// </summary>
internal static class Presets
{
    private static readonly QdfPreset[] All = Enum.GetValues<QdfPreset>();

    private static readonly FrozenDictionary<(QdfPreset Preset, int Version), IReadOnlyList<SettingValue>> Files = All
        .SelectMany(preset => Enumerable.Range(1, SettingsFile.CurrentVersion).Select(version => (Preset: preset, Version: version)))
        .ToFrozenDictionary(key => key, key => Read(key.Preset, key.Version));

    private static readonly FrozenDictionary<SettingDefinition, QdfPreset[]> Users =
        SettingCatalog.All.ToFrozenDictionary(setting => setting, FindUsers);

    /// <summary>The defaults of a preset, as they were in a version of the settings.</summary>
    public static QdfSettings Load(QdfPreset preset, int version = SettingsFile.CurrentVersion) => Files[(preset, version)]
        .Where(given => given.Setting.Rules.Since <= version)
        .Aggregate(new QdfSettings(), (settings, given) => given.Setting.With(settings, given.Value));

    /// <summary>The presets whose files name the setting, or all if none does.</summary>
    public static QdfPreset[] Using(SettingDefinition setting) => Users[setting];

    private static QdfPreset[] FindUsers(SettingDefinition setting)
    {
        QdfPreset[] naming =
            Array.FindAll(All, preset => Files[(preset, SettingsFile.CurrentVersion)].Any(given => given.Setting == setting));
        return naming is [] ? All : naming;
    }

    private static IReadOnlyList<SettingValue> Read(QdfPreset preset, int version)
    {
        Stream file = Enumerable.Range(version, SettingsFile.CurrentVersion - version)
            .Select(earlier => $"version{earlier}")
            .Append("presets")
            .Select(folder => typeof(Presets).Assembly.GetManifestResourceStream($"{folder}.{preset}.yaml"))
            .First(stream => stream is not null)!;
        using var reader = new StreamReader(file);
        return SettingsFile.Parse(reader.ReadToEnd(), $"{preset}.yaml").Values;
    }
}
