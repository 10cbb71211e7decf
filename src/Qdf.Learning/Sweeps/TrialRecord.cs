using Qdf.Learning.Runs;
using Qdf.Learning.Storage;

namespace Qdf.Learning.Sweeps;

/// <summary>The contents of trial.json.</summary>
/// <param name="Settings">The lines of a configuration file.</param>
internal sealed record TrialRecord(int Version, string[] Settings, DataFingerprint Data, SlurmTask? Slurm = null)
{
    public const int CurrentVersion = 2;

    public static TrialRecord Read(string path) =>
        VersionedJson.Read<TrialRecord>(
            path,
            CurrentVersion,
            "it is not a trial record. Delete it, and running the sweep again writes it anew."
        );

    public void Write(string path) => VersionedJson.Write(path, this);
}
