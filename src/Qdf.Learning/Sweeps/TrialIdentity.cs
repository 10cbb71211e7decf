using System.Security.Cryptography;
using System.Text;
using Qdf.Learning.Runs;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Sweeps;

/// <summary>A trial is its resolved settings, wherever and however the sweep file states them.</summary>
internal static class TrialIdentity
{
    public static bool Includes(SettingDefinition setting) =>
        setting.Name is not (nameof(QdfSettings.Device) or nameof(QdfSettings.CacheMegabytes));

    /// <summary>
    /// A later setting counts only where it is used, so that the trials of an older file keep their folders.
    /// </summary>
    public static string Name(QdfSettings settings) =>
        "trial-"
        + Digest(
            Defining(settings)
                .Where(setting => setting.Rules.Since == 1 || setting.Differs(settings, new QdfSettings()))
                .Select(setting =>
                    $"{setting.Name}={SettingsFile.ToYamlValue(setting.Get(settings))}".ToUpperInvariant()
                )
                .Order(StringComparer.Ordinal)
        );

    /// <summary>Equal for the same molecules, labels and split.</summary>
    public static string Name(DataFingerprint data) =>
        Digest([
            $"{data.TrainCount} {data.ValidationCount} {data.TestCount}",
            data.Targets,
            data.Split,
            data.Atoms,
            data.Labels,
            .. new[] { data.States, data.Mechanics, data.Densities }.OfType<string>(),
        ]);

    /// <summary>
    /// How a run's settings depart from its trial's, apart from the choices that the trial left to the trainer.
    /// </summary>
    public static IEnumerable<string> Departures(QdfSettings run, QdfSettings trial) =>
        Defining(trial)
            .Where(setting =>
                (setting.Get(trial) is not null || setting.Rules.Role == SettingRole.Execution)
                && setting.Differs(run, trial)
            )
            .Select(setting =>
                $"{setting.Name} is {SettingDefinition.Format(setting.Get(run))} and not "
                + $"{SettingDefinition.Format(setting.Get(trial))}"
            );

    public static IEnumerable<SettingDefinition> Defining(QdfSettings settings) =>
        SettingCatalog.For(settings).Where(Includes);

    private static string Digest(IEnumerable<string> lines) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', lines))), 0, 6);
}
