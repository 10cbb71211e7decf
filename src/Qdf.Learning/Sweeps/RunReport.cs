using Qdf.Chemistry;
using Qdf.Learning.Runs;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Sweeps;

/// <summary>How a run or trial stands, by its folder and by Slurm.</summary>
/// <param name="Trial">Null for a run outside a sweep.</param>
/// <param name="Status">Null before the run has started.</param>
internal sealed record RunReport(RunFolder Folder, Trial? Trial, RunStatus? Status, SlurmJob? Job)
{
    /// <summary>The settings with the trainer's choices, once it has made them.</summary>
    public QdfSettings? Settings { get; private init; }

    public bool IsComplete { get; private init; }

    public bool IsActive => State is "Queued" or nameof(RunState.Running);

    // Slurm's word goes before the lock's, which other nodes do not see on every shared file system.
    public string State =>
        (Status?.State, Job) switch
        {
            _ when IsComplete => nameof(RunState.Finished),
            (RunState.Running, _) or (_, { State: "RUNNING" or "COMPLETING" }) => nameof(RunState.Running),
            (_, { HasEnded: false }) => "Queued",
            (null, null or { State: "CANCELLED" }) or (RunState.Finished, _) => "Pending",
            (null, _) => nameof(RunState.Failed),
            ({ } state, _) => state.ToString(),
        };

    public string? ErrorId => State != nameof(RunState.Failed) ? null : Status?.ErrorId ?? SweepErrors.TrialCrashed;

    public string? Error =>
        State != nameof(RunState.Failed)
            ? null
            : Status?.Error
                ?? $"Job {Job?.Id} ended as {Job?.State} before training began. "
                    + "See trial.log and the sweep's folder slurm.";

    /// <summary>Throws when Slurm does not answer, since a trial may then be queued unseen.</summary>
    public static RunReport[] Of(IReadOnlyList<Trial> trials, IReporter reporter, CancellationToken cancellation)
    {
        Dictionary<SlurmTask, SlurmJob> jobs = Jobs(trials, reporter, cancellation);
        return [.. trials.Select(trial => Of(trial.Folder, trial, jobs))];
    }

    /// <param name="jobs">
    /// Asked for before this call, so that a trial that ends in between shows as ended and not as lost.
    /// </param>
    public static RunReport Of(RunFolder folder, Trial? trial, Dictionary<SlurmTask, SlurmJob> jobs)
    {
        RunStatus? status = folder.ReadStatus();
        return new RunReport(folder, trial, status, trial?.Task is { } task ? jobs.GetValueOrDefault(task) : null)
        {
            Settings = folder.ReadSettings() ?? trial?.Settings,

            // A trial whose model was deleted is due again. A single run stays what it was.
            IsComplete = status?.State == RunState.Finished && (trial is null || File.Exists(folder.ModelPath)),
        };
    }

    public static Dictionary<SlurmTask, SlurmJob> Jobs(
        IEnumerable<Trial> trials,
        IReporter reporter,
        CancellationToken cancellation
    )
    {
        Trial[] submitted = [.. trials.Where(trial => trial.Task is not null)];
        if (!submitted.Any(IsOpen))
        {
            return [];
        }

        if (!Slurm.IsInstalled)
        {
            reporter.Warn(
                "Unfinished trials were submitted to Slurm, "
                    + "and squeue is not installed here to say whether they are still queued."
            );
            return [];
        }

        return Slurm.Query(submitted.Select(trial => trial.Task!), cancellation);
    }

    private static bool IsOpen(Trial trial)
    {
        try
        {
            return !File.Exists(trial.Folder.ModelPath)
                || trial.Folder.ReadRecordedStatus()?.State != RunState.Finished;
        }
        catch (QdfException)
        {
            // The damaged record is reported where the trial's state is read.
            return true;
        }
    }
}
