using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;
using Qdf.Chemistry.Datasets;

namespace QdfPowerShell.Completers;

/// <summary>Completes the names of data sets, and after them the files that PowerShell would have offered.</summary>
public sealed class DatasetNameCompleter : IArgumentCompleter
{
    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName,
        string parameterName,
        string wordToComplete,
        CommandAst commandAst,
        IDictionary fakeBoundParameters
    ) =>
        NamedDatasets
            .Names.Where(name => name.StartsWith(wordToComplete.Trim('\'', '"'), StringComparison.OrdinalIgnoreCase))
            .Select(name => new CompletionResult(
                name,
                name,
                CompletionResultType.ParameterValue,
                $"The data set {name}"
            ))
            .Concat(CompletionCompleters.CompleteFilename(wordToComplete));
}
