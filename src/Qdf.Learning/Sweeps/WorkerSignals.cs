using System.Runtime.InteropServices;

namespace Qdf.Learning.Sweeps;

/// <summary>
/// In a process that an executor started, turns its ways of saying stop into a cancellation, so that the trial saves
/// first.
/// </summary>
internal static class WorkerSignals
{
    /// <summary>The environment variable in which the executor names itself.</summary>
    public const string Variable = "QDF_TRIAL_EXECUTOR";

    public const string Local = "Local";

    private static readonly CancellationTokenSource Stop = new();
    private static PosixSignalRegistration? s_termination;

    /// <summary>Lasts as long as the process. In a user's own session it does nothing.</summary>
    public static CancellationToken Listen()
    {
        if (s_termination is null && Environment.GetEnvironmentVariable(Variable) is { } executor)
        {
            // Slurm sends SIGTERM for a time limit, a preemption, a requeue and scancel, and kills a little later.
            s_termination = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal =>
            {
                signal.Cancel = true;
                Stop.Cancel();
            });
            if (executor == Local)
            {
                new Thread(StopWhenInputCloses) { IsBackground = true }.Start();
            }
        }

        return Stop.Token;
    }

    private static void StopWhenInputCloses()
    {
        Console.OpenStandardInput().CopyTo(Stream.Null);
        Stop.Cancel();
    }
}
