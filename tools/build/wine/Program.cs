using System.Management.Automation;

// Stands in for PowerShell's console host, which does not start under Wine 8. It takes -File, -Command and
// -CommandWithArgs.
static string Quoted(string text) => $"'{text.Replace("'", "''", StringComparison.Ordinal)}'";
string? script = args.SkipWhile(argument => argument is "-NoProfile" or "-NonInteractive").ToArray() switch
{
    ["-File", var path, .. var rest] =>
        $"& {Quoted(path)} {string.Join(' ', rest.Select(word => word.StartsWith('-') ? word : Quoted(word)))}",
    ["-CommandWithArgs", var command, .. var rest] => $"& {{\n{command}\n}} {string.Join(' ', rest.Select(Quoted))}",
    ["-Command", .. var words] => string.Join(' ', words),
    _ => null,
};

// A background job needs no console.
if (script is null)
{
    Type entry = Type.GetType(
        "Microsoft.PowerShell.UnmanagedPSEntry, Microsoft.PowerShell.ConsoleHost",
        throwOnError: true
    )!;
    return (int)entry.GetMethod("Start", [typeof(string[]), typeof(int)])!.Invoke(null, [args, args.Length])!;
}

using var shell = PowerShell.Create();
using var lines = new PSDataCollection<string>();
lines.DataAdded += (_, added) => Console.WriteLine(lines[added.Index]);
shell.Streams.Information.DataAdded += (_, added) =>
{
    object message = shell.Streams.Information[added.Index].MessageData;
    Console.Write(message is HostInformationMessage { NoNewLine: true } ? $"{message}" : $"{message}\n");
};
shell.Streams.Warning.DataAdded += (_, added) => Console.WriteLine($"WARNING: {shell.Streams.Warning[added.Index]}");
shell.Streams.Error.DataAdded += (_, added) => Console.Error.WriteLine(shell.Streams.Error[added.Index]);
try
{
    shell.AddScript(script).AddCommand("Out-String").AddParameter("Stream").Invoke(null, lines);
    return shell.Runspace.SessionStateProxy.GetVariable("LASTEXITCODE") as int? ?? 0;
}
catch (RuntimeException problem)
{
    Console.Error.WriteLine(problem.Message);
    return 1;
}
