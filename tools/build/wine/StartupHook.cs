using System.Reflection;
using System.Text.Json;
using Xunit.Abstractions;
using Xunit.Sdk;

/// <summary>
/// Named in DOTNET_STARTUP_HOOKS, it runs a test program's xUnit tests, for which Wine has no 'dotnet test'.
/// </summary>
internal static class StartupHook
{
    /// <summary>The program's argument is the JSON file for the counts.</summary>
    public static void Initialize()
    {
        // A test may start the program again.
        Environment.SetEnvironmentVariable("DOTNET_STARTUP_HOOKS", null);
        var results = new Results();
        using var framework = new XunitTestFramework(new NullMessageSink());
        framework.GetExecutor(Assembly.GetEntryAssembly()!.GetName()).RunAll(results, new Defaults(), new Defaults());
        ITestAssemblyFinished end = results.End.Task.Result;
        var counts = new
        {
            Passed = end.TestsRun - end.TestsFailed - end.TestsSkipped,
            Failed = end.TestsFailed,
            Skipped = end.TestsSkipped,
        };
        File.WriteAllText(Environment.GetCommandLineArgs()[1], JsonSerializer.Serialize(counts));
        Environment.Exit(0);
    }

    private sealed class Results : Xunit.LongLivedMarshalByRefObject, IMessageSink
    {
        public TaskCompletionSource<ITestAssemblyFinished> End { get; } = new();

        public bool OnMessage(IMessageSinkMessage message)
        {
            if (message is ITestFailed failed)
            {
                Console.WriteLine(
                    $"Failed {failed.Test.DisplayName}\n{string.Join('\n', failed.Messages)}\n{failed.StackTraces[0]}"
                );
            }
            else if (message is ITestAssemblyFinished finished)
            {
                End.SetResult(finished);
            }

            return true;
        }
    }

    private sealed class Defaults : ITestFrameworkDiscoveryOptions, ITestFrameworkExecutionOptions
    {
        public TValue GetValue<TValue>(string name) => default!;

        public void SetValue<TValue>(string name, TValue value) { }
    }
}
