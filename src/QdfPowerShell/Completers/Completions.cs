using System.Management.Automation;

namespace QdfPowerShell.Completers;

internal static class Completions
{
    /// <summary>The names that start with what has been typed. They must need no quoting.</summary>
    public static IEnumerable<CompletionResult> Of(IEnumerable<string> names, string typed) =>
        names
            .Where(name => name.StartsWith(typed.Trim('\'', '"'), StringComparison.OrdinalIgnoreCase))
            .Select(name => new CompletionResult(name, name, CompletionResultType.ParameterValue, name));
}
