using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;

namespace QdfPowerShell.Completers;

/// <summary>Completes the shipped models' names, then files and folders.</summary>
public sealed class ModelNameCompleter : IArgumentCompleter
{
    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName,
        string parameterName,
        string wordToComplete,
        CommandAst commandAst,
        IDictionary fakeBoundParameters
    ) =>
        Completions
            .Of(ShippedModels.Names, wordToComplete)
            .Concat(CompletionCompleters.CompleteFilename(wordToComplete));
}
