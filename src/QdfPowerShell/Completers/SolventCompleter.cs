using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;
using Qdf.Learning.Storage;

namespace QdfPowerShell.Completers;

/// <summary>Completes the solvents of the shipped general.</summary>
public sealed class SolventCompleter : IArgumentCompleter
{
    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName,
        string parameterName,
        string wordToComplete,
        CommandAst commandAst,
        IDictionary fakeBoundParameters
    ) => Completions.Of(ModelFile.Read(ShippedModels.Find(ShippedModels.General)!).Solvents, wordToComplete);
}
