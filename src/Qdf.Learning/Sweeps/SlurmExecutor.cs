using Qdf.Chemistry;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Sweeps;

/// <summary>
/// Submits trials as job arrays. The batch script is a fixed file and gets names and paths as arguments, so they stay
/// text.
/// </summary>
internal sealed class SlurmExecutor(WorkerCommand worker, SlurmOptions options, IReporter reporter) : ITrialExecutor
{
    /// <summary>Of one call, so as not to flood the queue. Slurm's default MaxArraySize holds them.</summary>
    private const int MaxTasks = 1000;

    private const string LogFolder = "slurm";

    public void Check(IReadOnlyList<QdfSettings> trials)
    {
        if (!Slurm.IsInstalled)
        {
            throw new QdfException(
                SweepErrors.SlurmNotFound,
                "sbatch and squeue are not on the PATH. Run this on a cluster's login node, or use -Executor Local."
            );
        }
    }

    public void Run(IReadOnlyList<Trial> trials, CancellationToken cancellation)
    {
        Trial[] due = [.. trials.Take(MaxTasks)];
        SlurmReceipt? last = null;

        // Sites limit arrays in two settings, on a cluster that may be chosen only now, so sbatch itself is asked.
        for (int size = due.Length; due.Length > 0; )
        {
            size = Math.Min(size, due.Length);
            try
            {
                last = Submit(due[..size], last, cancellation);
                due = due[size..];
            }
            catch (QdfException problem) when (Slurm.RefusedArray(problem) && size > 1)
            {
                size = (size + 1) / 2;
            }
        }

        if (trials.Count > MaxTasks)
        {
            reporter.Warn(
                $"One call submits {MaxTasks} trials. Run the sweep again for the other {trials.Count - MaxTasks}."
            );
        }
    }

    private SlurmReceipt Submit(Trial[] trials, SlurmReceipt? previous, CancellationToken cancellation)
    {
        string name = $"qdf-{Guid.NewGuid():N}"[..16];
        string sweep = trials[0].SweepPath;
        string? clusters = previous?.Cluster ?? options.Clusters ?? Slurm.DefaultClusters;

        // Recorded first: whenever we are killed, a rerun finds in the queue whatever Slurm has taken.
        foreach ((int index, Trial trial) in trials.Index())
        {
            (trial with { Task = new SlurmTask(name, index, clusters) }).Write();
        }

        AtomicFile.Guard(sweep, () => Directory.CreateDirectory(Path.Combine(sweep, LogFolder)));
        cancellation.ThrowIfCancellationRequested();

        // A throttle holds within one array, so throttled arrays take turns.
        string[] turn = options.Throttle is null || previous is null ? [] : [$"--dependency=afterany:{previous.Id}"];
        SlurmReceipt receipt = Slurm.Submit(
            clusters,
            [
                $"--job-name={name}",
                $"--chdir={sweep}",
                $"--output={LogPattern(sweep)}",
                "--open-mode=append",
                "--requeue",
                .. options.Arguments([.. trials.Select(trial => trial.Settings)]),
                .. turn,
                worker.JobScript,
                sweep,
                $"{trials.Length}",
                .. trials.Select(trial => trial.Name),
                .. worker.Words,
            ]
        );
        reporter.Explain($"Submitted {trials.Length} trials as job {receipt.Id}.");
        return receipt;
    }

    /// <summary>
    /// Slurm expands % anywhere in a log's full path, and drops backslashes, for which it has no escape. A task that
    /// cannot open its log fails.
    /// </summary>
    private static string LogPattern(string sweep) =>
        sweep.Contains('\\', StringComparison.Ordinal)
            ? "/dev/null"
            : $"{sweep.Replace("%", "%%", StringComparison.Ordinal)}/{LogFolder}/%A_%a.log";

    /// <summary>Returns when no trial is queued or running. Stopping the wait leaves the jobs alone.</summary>
    public static void Wait(IReadOnlyList<Trial> trials, IReporter reporter, CancellationToken cancellation)
    {
        // Ever more seldom, since a cluster's controller serves everybody.
        for (double seconds = 0.5; ; seconds = Math.Min(30, 1.05 * seconds))
        {
            try
            {
                int active = RunReport.Of(trials, reporter, cancellation).Count(report => report.IsActive);
                reporter.Progress(
                    "Sweep",
                    $"{active} of {trials.Count} trials are queued or running",
                    1 - ((double)active / trials.Count)
                );
                if (active == 0)
                {
                    return;
                }
            }
            catch (QdfException problem) when (problem.ErrorId == SweepErrors.SlurmFailed)
            {
                reporter.Warn($"{problem.Message} The wait goes on.");
                seconds *= 2;
            }

            cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(seconds));
            cancellation.ThrowIfCancellationRequested();
        }
    }
}
