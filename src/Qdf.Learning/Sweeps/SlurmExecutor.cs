using Qdf.Chemistry;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Sweeps;

/// <summary>
/// Submits trials as a job array. The batch script is a fixed file and gets names and paths as arguments, so they stay
/// text.
/// </summary>
internal sealed class SlurmExecutor(WorkerCommand worker, SlurmOptions options, IReporter reporter) : ITrialExecutor
{
    /// <summary>Within Slurm's default MaxArraySize.</summary>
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
        // Recorded first: whenever we are killed, a rerun finds in the queue whatever Slurm has taken.
        string name = $"qdf-{Guid.NewGuid():N}"[..16];
        Trial[] tasks =
        [
            .. trials.Take(MaxTasks).Select((trial, index) => trial with { Task = new SlurmTask(name, index) }),
        ];
        string sweep = tasks[0].SweepPath;
        Array.ForEach(tasks, task => task.Write());
        AtomicFile.Guard(sweep, () => Directory.CreateDirectory(Path.Combine(sweep, LogFolder)));
        cancellation.ThrowIfCancellationRequested();

        string id = Slurm.Submit([
            $"--job-name={name}",
            $"--chdir={sweep}",
            $"--output={LogPattern(sweep)}",
            "--open-mode=append",
            "--requeue",
            .. options.Arguments([.. tasks.Select(task => task.Settings)]),
            worker.JobScript,
            sweep,
            $"{tasks.Length}",
            .. tasks.Select(task => task.Name),
            .. worker.Words,
        ]);
        reporter.Explain($"Submitted {tasks.Length} trials as job {id}.");
        if (trials.Count > tasks.Length)
        {
            reporter.Warn(
                $"A job array holds {MaxTasks} trials. Run the sweep again to submit the other {trials.Count - tasks.Length}."
            );
        }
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
