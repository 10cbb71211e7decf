using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;
using Qdf.Chemistry;

namespace QdfPowerShell.Completers;

/// <summary>Completes the energy units.</summary>
public sealed class UnitCompleter : IArgumentCompleter
{
    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName,
        string parameterName,
        string wordToComplete,
        CommandAst commandAst,
        IDictionary fakeBoundParameters
    ) => Completions.Of(EnergyUnits.Names, wordToComplete);
}
