using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;
using Qdf.Chemistry.Bonding;
using Qdf.Chemistry.Formats;
using Qdf.Learning.Settings;

namespace QdfPowerShell.Completers;

/// <summary>
/// Completes the usual values of the settings that are text. Choices such as presets complete by their type.
/// </summary>
public sealed class SettingCompleter : IArgumentCompleter
{
    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName,
        string parameterName,
        string wordToComplete,
        CommandAst commandAst,
        IDictionary fakeBoundParameters
    ) => Completions.Of(Usual(parameterName), wordToComplete);

    private static string[] Usual(string setting) =>
        setting switch
        {
            nameof(QdfSettings.Target) => [.. Qm9Record.Labels.Select(label => label.Name)],
            nameof(QdfSettings.Device) => ["auto", "cpu", "cuda"],
            nameof(QdfSettings.BasisSet) => ["3-21G", "6-31G", "6-311G"],
            nameof(QdfSettings.GroupBy) => Enum.GetNames<MoleculeGrouping>(),
            _ => [],
        };
}
