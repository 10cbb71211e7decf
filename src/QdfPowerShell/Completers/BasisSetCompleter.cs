using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;

namespace QdfPowerShell.Completers;

/// <summary>Completes the usual split-valence basis sets.</summary>
public sealed class BasisSetCompleter : IArgumentCompleter
{
    private static readonly string[] Names = ["3-21G", "4-31G", "6-31G", "6-311G"];

    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName, string parameterName, string wordToComplete, CommandAst commandAst, IDictionary fakeBoundParameters) =>
        Names.Where(name => name.StartsWith(wordToComplete.Trim('\'', '"'), StringComparison.OrdinalIgnoreCase)).Select(name => new CompletionResult(name));
}
