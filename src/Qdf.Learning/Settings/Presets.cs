using System.Collections.Frozen;
using Qdf.Learning.Yaml;

namespace Qdf.Learning.Settings;

/// <summary>A preset with one of its recipes. A preset that offers no choice counts as Published.</summary>
internal readonly record struct Variant(QdfPreset Preset, TrainingRecipe Recipe = TrainingRecipe.Published)
{
    public static Variant Of(QdfSettings settings) => new(settings.Preset, settings.Recipe);

    public string FileName => Recipe == TrainingRecipe.Published ? $"{Preset}.yaml" : $"{Preset}{Recipe}.yaml";

    public override string ToString() =>
        Recipe == TrainingRecipe.Published ? $"{Preset}" : $"{Preset} with the recipe {Recipe}";
}

/// <summary>
/// The files of module/presets, as built into this assembly. Before a default changes, the file is copied into the
/// folder of the last version that had it, such as version1, so that files of that version keep their meaning.
/// </summary>
internal static class Presets
{
    private const int Current = SettingsFile.CurrentVersion;

    public static IReadOnlyList<Variant> All { get; } =
    [
        .. from recipe in Enum.GetValues<TrainingRecipe>()
        from preset in Enum.GetValues<QdfPreset>()
        let variant = new Variant(preset, recipe)
        where typeof(Presets).Assembly.GetManifestResourceInfo($"presets.{variant.FileName}") is not null
        select variant,
    ];

    public static IEnumerable<QdfPreset> Trainable => All.Select(variant => variant.Preset).Distinct();

    private static readonly FrozenDictionary<(Variant Variant, int Version), IReadOnlyList<SettingValue>> Files =
        All.SelectMany(variant => Enumerable.Range(1, Current).Select(version => (Variant: variant, Version: version)))
            .ToFrozenDictionary(key => key, key => Read(key.Variant, key.Version));

    private static readonly FrozenDictionary<SettingDefinition, Variant[]> Users =
        SettingCatalog.All.ToFrozenDictionary(setting => setting, FindUsers);

    /// <summary>The defaults of a preset, as they were in a version of the settings.</summary>
    public static QdfSettings Load(
        QdfPreset preset,
        int version = Current,
        TrainingRecipe recipe = TrainingRecipe.Published
    )
    {
        Variant variant = All.Contains(new Variant(preset, recipe)) ? new(preset, recipe) : new(preset);

        // No file ever meant other defaults for it.
        version = preset == QdfPreset.General ? Math.Max(2, version) : version;
        return Files[(variant, version)]
            .Where(given => given.Setting.Rules.Since <= version)
            .Aggregate(new QdfSettings { Recipe = variant.Recipe }, (settings, given) =>
                given.Setting.With(settings, given.Value)
            );
    }

    /// <summary>The variants whose files name the setting, or all if none does.</summary>
    public static Variant[] Using(SettingDefinition setting) => Users[setting];

    private static Variant[] FindUsers(SettingDefinition setting)
    {
        Variant[] naming = [.. All.Where(variant => Files[(variant, Current)].Any(given => given.Setting == setting))];
        return naming is [] ? [.. All] : naming;
    }

    // Another recipe changes no architecture, so its file leaves that to the preset's.
    private static IReadOnlyList<SettingValue> Read(Variant variant, int version)
    {
        Stream file = Enumerable
            .Range(version, Current - version)
            .Select(earlier => $"version{earlier}")
            .Append("presets")
            .Select(folder => typeof(Presets).Assembly.GetManifestResourceStream($"{folder}.{variant.FileName}"))
            .First(stream => stream is not null)!;
        using var reader = new StreamReader(file);
        IReadOnlyList<SettingValue> own = SettingsFile.Parse(reader.ReadToEnd(), variant.FileName).Values;
        return variant.Recipe == TrainingRecipe.Published
            ? own
            :
            [
                .. Read(new Variant(variant.Preset), version)
                    .Where(given => given.Setting.Rules.Role == SettingRole.Architecture),
                .. own,
            ];
    }
}
