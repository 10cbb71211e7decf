using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Settings;

namespace QdfPowerShell.Training;

/// <summary>
/// -GroupBy takes a value of the setting, or a script block that names the group of the molecule in $_.
/// </summary>
internal static class GroupByParameter
{
    public const string Name = nameof(QdfSettings.GroupBy);

    public static ScriptBlock? Script(object? value) =>
        (value is PSObject wrapper ? wrapper.BaseObject : value) as ScriptBlock;

    public static Func<QdfMolecule, string>? Key(object? value) =>
        value is null ? null
        : Script(value) is { } script ? Key(script)
        : ((MoleculeGrouping)SettingCatalog.Value(Name, value.ToString()).Value!).Key();

    private static Func<QdfMolecule, string> Key(ScriptBlock script) =>
        molecule =>
        {
            try
            {
                string key = string.Join(
                    '\0',
                    script.InvokeWithContext(null, [new PSVariable("_", molecule)], molecule)
                );
                return key.Length > 0 ? key : throw Invalid(molecule, "It gave nothing.");
            }
            catch (RuntimeException problem) when (problem is not PipelineStoppedException)
            {
                throw Invalid(molecule, problem.Message);
            }
        };

    private static QdfException Invalid(QdfMolecule molecule, string cause) =>
        new(
            SettingErrors.InvalidSetting,
            $"The script block of -GroupBy must name a group for '{molecule.Id}'. {cause}",
            molecule.Source
        );
}
