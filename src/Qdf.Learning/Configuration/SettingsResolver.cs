using Qdf.Chemistry;
using Qdf.Learning.Families;
using Qdf.Learning.Families.Script;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using static Qdf.Learning.Settings.SettingDefinition;

namespace Qdf.Learning.Configuration;

/// <summary>Lays the user's values over a preset and checks the result.</summary>
internal static class SettingsResolver
{
    /// <summary>What a stored file means.</summary>
    public static QdfSettings Resolve(SettingsFile file) => Resolve(file.Values, reporter: null, version: file.Version);

    /// <param name="given">Later values override earlier ones: the file's first, then the parameters.</param>
    /// <param name="reporter">Hears of values that do not apply to the preset.</param>
    /// <param name="initialModel">The settings of a model to fine-tune, which fix the architecture.</param>
    /// <param name="resumed">The stored settings of a run, which stand in for the preset's.</param>
    /// <param name="version">That of the file, whose defaults apply.</param>
    /// <param name="suitable">
    /// What the data asks for. It counts where nothing names a preset, and never for a file of version 1.
    /// </param>
    public static QdfSettings Resolve(
        IEnumerable<SettingValue> given,
        IReporter? reporter,
        QdfSettings? initialModel = null,
        QdfSettings? resumed = null,
        int version = SettingsFile.CurrentVersion,
        Func<QdfPreset>? suitable = null
    )
    {
        if (initialModel?.Preset == QdfPreset.TorchScript)
        {
            throw ScriptFamily.Cannot("be trained");
        }

        SettingValue[] values = [.. given.GroupBy(value => value.Setting).Select(group => group.Last())];
        T? Given<T>()
            where T : struct => values.Select(value => value.Value).OfType<T>().Cast<T?>().FirstOrDefault();
        QdfPreset preset = Given<QdfPreset>()
            ?? (initialModel ?? resumed)?.Preset
            ?? (version < 2 || suitable is null ? QdfPreset.Pair : suitable());
        QdfSettings settings = Presets.Load(
            preset,
            version,
            Given<TrainingRecipe>() ?? (resumed ?? initialModel)?.Recipe ?? default
        );
        settings = resumed is not null && Variant.Of(resumed) == Variant.Of(settings) ? resumed : settings;
        if (initialModel is not null)
        {
            settings = SettingCatalog
                .All.Where(setting => setting.Rules.Role == SettingRole.Architecture)
                .Aggregate(settings, (result, setting) => setting.With(result, setting.Get(initialModel)));
        }

        foreach (SettingValue value in values)
        {
            (SettingDefinition setting, _, SourceLocation? location) = value;
            if (!setting.AppliesTo(settings))
            {
                reporter?.Warn(
                    $"{(location is null ? "" : $"{location}: ")}{setting.Name} does not apply to "
                        + $"the preset {Variant.Of(settings)} and has no effect. {setting.WhereItApplies()}"
                );
                continue;
            }

            // An empty value leaves the choice open, which for a resumed run has been made.
            bool chosen = value.Value is null && resumed is not null && setting.Rules.Role != SettingRole.Execution;
            settings = chosen ? settings : setting.With(settings, value.Value);
            RequireArchitecture(value, settings, initialModel);
        }

        if ((FindFoldConflict(settings) ?? ModelFamilies.Of(settings).FindConflict(settings)) is { } conflict)
        {
            SourceLocation? location = values
                .LastOrDefault(value => conflict.Settings.Contains(value.Setting.Name))
                ?.Location;
            throw new QdfException(SettingErrors.ConflictingSettings, conflict.Cause, location);
        }

        return settings;
    }

    /// <summary>
    /// What would make a run end with other weights. After another preset or recipe, the rest goes without saying.
    /// </summary>
    public static IReadOnlyList<string> Differences(QdfSettings before, QdfSettings now) =>
        [
            .. SettingCatalog
                .For(before)
                .Where(setting => setting.Rules.Role != SettingRole.Execution && setting.Differs(before, now))
                .Take(Variant.Of(before) == Variant.Of(now) ? int.MaxValue : 1)
                .Select(setting => Change(setting, before, now)),
        ];

    public static string Change(SettingDefinition setting, QdfSettings before, QdfSettings now) =>
        $"{setting.Name} was {Format(setting.Get(before))} and is now {Format(setting.Get(now))}";

    private static SettingConflict? FindFoldConflict(QdfSettings settings) =>
        settings is { Folds: null, Fold: null } || settings.Fold <= settings.Folds
            ? null
            : new(
                "Cross-validation needs both Folds and a Fold up to that number. "
                    + "A sweep runs them all with a top-level key such as 'Folds: 5'.",
                nameof(settings.Folds),
                nameof(settings.Fold)
            );

    private static void RequireArchitecture(SettingValue value, QdfSettings settings, QdfSettings? initialModel)
    {
        SettingDefinition setting = value.Setting;
        if (
            initialModel is not null
            && setting.Rules.Role == SettingRole.Architecture
            && !(initialModel.Head is null && setting.IsOptional)
            && setting.Differs(settings, initialModel)
        )
        {
            throw new QdfException(
                SettingErrors.ConflictingSettings,
                $"{setting.Name} is {Format(value.Value)}, "
                    + $"but the initial model has {Format(setting.Get(initialModel))}. "
                    + $"Fine-tuning keeps the architecture: leave {setting.Name} out.",
                value.Location
            );
        }
    }
}
