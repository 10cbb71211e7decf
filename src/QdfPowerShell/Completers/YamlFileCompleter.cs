using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;

namespace QdfPowerShell.Completers;

/// <summary>Completes YAML files, and the folders that may lead to them.</summary>
public sealed class YamlFileCompleter : IArgumentCompleter
{
    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName,
        string parameterName,
        string wordToComplete,
        CommandAst commandAst,
        IDictionary fakeBoundParameters
    ) =>
        CompletionCompleters
            .CompleteFilename(wordToComplete)
            .Where(item =>
                item.ResultType == CompletionResultType.ProviderContainer
                || Path.GetExtension(item.ListItemText).ToUpperInvariant() is ".YAML" or ".YML"
            );
}
