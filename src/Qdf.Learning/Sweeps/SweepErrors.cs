namespace Qdf.Learning.Sweeps;

internal static class SweepErrors
{
    /// <summary>A sweep file has an unknown key, a missing one, or a value that does not fit.</summary>
    public const string InvalidSweep = "InvalidSweep";

    /// <summary>The data differs from what the folder's trials learn from.</summary>
    public const string SweepDataChanged = "SweepDataChanged";

    /// <summary>A trial's folder holds a run with other settings.</summary>
    public const string TrialMismatch = "TrialMismatch";

    /// <summary>A trial ended without finishing, and the others went on.</summary>
    public const string TrialFailed = "TrialFailed";

    /// <summary>A trial's process ended without saying why.</summary>
    public const string TrialCrashed = "TrialCrashed";

    /// <summary>A trial has more Threads than this machine has cores.</summary>
    public const string TooFewCores = "TooFewCores";

    /// <summary>A folder holds no run or trial.</summary>
    public const string RunNotFound = "RunNotFound";

    /// <summary>Slurm's commands are not installed.</summary>
    public const string SlurmNotFound = "SlurmNotFound";

    /// <summary>Slurm refused a job, or did not answer.</summary>
    public const string SlurmFailed = "SlurmFailed";
}
