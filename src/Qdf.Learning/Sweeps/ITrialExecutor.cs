using Qdf.Learning.Settings;

namespace Qdf.Learning.Sweeps;

internal interface ITrialExecutor
{
    /// <summary>Throws if the trials could not run here. Called before anything is read or written.</summary>
    void Check(IReadOnlyList<QdfSettings> trials);

    /// <summary>Runs or submits trials whose folders are ready.</summary>
    void Run(IReadOnlyList<Trial> trials, CancellationToken cancellation);
}

/// <summary>How to run one trial in a process of its own.</summary>
/// <param name="Words">A program and its arguments, which the trial's folder follows.</param>
/// <param name="JobScript">The batch script that runs those words in a Slurm task.</param>
internal sealed record WorkerCommand(IReadOnlyList<string> Words, string JobScript);
