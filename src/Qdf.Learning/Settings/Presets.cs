using System.Collections.Frozen;
using Qdf.Learning.Yaml;

namespace Qdf.Learning.Settings;

/// <summary>The files of module/presets, as built into this assembly.</summary>
internal static class Presets
{
    private static readonly FrozenDictionary<QdfPreset, QdfSettings> Loaded = Enum.GetValues<QdfPreset>().ToFrozenDictionary(preset => preset, Read);

    public static QdfSettings Load(QdfPreset preset) => Loaded[preset];

    private static QdfSettings Read(QdfPreset preset)
    {
        using var reader = new StreamReader(typeof(Presets).Assembly.GetManifestResourceStream($"presets.{preset}.yaml")!);
        return SettingsFile.Values(YamlLoader.Parse(reader.ReadToEnd(), $"{preset}.yaml"))
            .Aggregate(new QdfSettings(), (settings, given) => given.Setting.With(settings, given.Value));
    }
}
