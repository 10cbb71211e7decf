using Qdf.Chemistry;
using Qdf.Learning.Fields;
using static Qdf.Learning.Settings.SettingDefinition;

namespace Qdf.Learning.Settings;

/// <summary>Lays the user's values over a preset and checks the result.</summary>
internal static class SettingsResolver
{
    public const int MaxGridPoints = 10_000;

    /// <param name="given">Later values override earlier ones: the file's first, then the parameters.</param>
    /// <param name="reporter">Hears of values that do not apply to the preset.</param>
    /// <param name="initialModel">The settings of a model to fine-tune, which fix the architecture.</param>
    /// <param name="resumed">The stored settings of a run, which stand in for the preset's.</param>
    public static QdfSettings Resolve(IEnumerable<SettingValue> given, IReporter? reporter, QdfSettings? initialModel = null, QdfSettings? resumed = null)
    {
        SettingValue[] values = [.. given.GroupBy(value => value.Setting).Select(group => group.Last())];
        QdfPreset preset = values.Select(value => value.Value).OfType<QdfPreset>().Cast<QdfPreset?>().FirstOrDefault()
            ?? (initialModel ?? resumed ?? new QdfSettings()).Preset;
        QdfSettings settings = resumed?.Preset == preset ? resumed : Presets.Load(preset);
        if (initialModel is not null)
        {
            settings = SettingCatalog.All
                .Where(setting => setting.Rules.Role == SettingRole.Architecture)
                .Aggregate(settings, (result, setting) => setting.With(result, setting.Get(initialModel)));
        }

        foreach ((SettingDefinition setting, object? value, SourceLocation? location) in values)
        {
            if (!setting.AppliesTo(settings.Preset))
            {
                reporter?.Warn($"{(location is null ? "" : $"{location}: ")}{setting.Name} does not apply to the preset {settings.Preset} and has no effect. "
                    + $"It is a setting of {string.Join(", ", setting.Rules.Presets)}.");
                continue;
            }

            // An empty value leaves the choice open, which for a resumed run has been made.
            settings = value is null && resumed is not null && setting.Rules.Role != SettingRole.Execution ? settings : setting.With(settings, value);
            if (initialModel is not null && setting.Rules.Role == SettingRole.Architecture && setting.Differs(settings, initialModel))
            {
                throw new QdfException(
                    SettingErrors.ConflictingSettings,
                    $"{setting.Name} is {Format(value)}, but the initial model has {Format(setting.Get(initialModel))}. Fine-tuning keeps the architecture: leave {setting.Name} out.",
                    location);
            }
        }

        CheckCombinations(settings, names => values.LastOrDefault(value => names.Contains(value.Setting.Name))?.Location);
        return settings;
    }

    /// <summary>What would make a run end with other weights.</summary>
    public static IReadOnlyList<string> Differences(QdfSettings before, QdfSettings now) =>
    [
        .. SettingCatalog.For(before.Preset)
            .Where(setting => setting.Rules.Role != SettingRole.Execution && setting.Differs(before, now))
            .Where(setting => before.Preset == now.Preset || setting.Name == nameof(QdfSettings.Preset))
            .Select(setting => Change(setting, before, now)),
    ];

    public static string Change(SettingDefinition setting, QdfSettings before, QdfSettings now) =>
        $"{setting.Name} was {Format(setting.Get(before))} and is now {Format(setting.Get(now))}";

    private static void CheckCombinations(QdfSettings settings, Func<string[], SourceLocation?> locate)
    {
        if (SettingCatalog.Get(nameof(settings.Radius)).AppliesTo(settings.Preset) && GridPoints(settings.Radius, settings.Interval) is var points and (0 or > MaxGridPoints))
        {
            throw new QdfException(
                SettingErrors.ConflictingSettings,
                $"Radius {Format(settings.Radius)} with Interval {Format(settings.Interval)} gives "
                    + (points == 0 ? "no grid point. Choose a smaller Interval." : $"more than {MaxGridPoints} grid points an atom. Choose a larger Interval or a smaller Radius."),
                locate([nameof(settings.Radius), nameof(settings.Interval)]));
        }

        if (settings.Preset == QdfPreset.Pair && settings.Refinements > settings.FunctionalLayers - 2)
        {
            throw new QdfException(
                SettingErrors.ConflictingSettings,
                $"Refinements {settings.Refinements} needs at least {settings.Refinements + 2} FunctionalLayers, and there are {settings.FunctionalLayers}.",
                locate([nameof(settings.Refinements), nameof(settings.FunctionalLayers)]));
        }
    }

    /// <summary>Far past the limit, counting would itself take long.</summary>
    private static int GridPoints(double radius, double interval) => radius / interval > 20 ? int.MaxValue : FieldPoints.Sphere(radius, interval).Length;
}
