using Qdf.Chemistry;
using Qdf.Learning.Configuration;
using Qdf.Learning.Runs;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;

namespace Qdf.Learning.Sweeps;

/// <summary>A run folder inside a sweep's, and its trial.json: all that a process needs to run it.</summary>
/// <param name="Data">Null until the sweep has read its data.</param>
/// <param name="Task">Its latest submission to Slurm.</param>
internal sealed record Trial(
    RunFolder Folder,
    QdfSettings Settings,
    DataFingerprint? Data = null,
    SlurmTask? Task = null
)
{
    private const int LockAttempts = 40;

    public string Name => Path.GetFileName(Folder.Path);

    public string SweepPath => Path.GetDirectoryName(Folder.Path)!;

    public string LogPath => Path.Combine(Folder.Path, "trial.log");

    public static string RecordPath(RunFolder folder) => Path.Combine(folder.Path, "trial.json");

    /// <summary>Null when the folder is not a trial's.</summary>
    public static Trial? Read(RunFolder folder)
    {
        string path = RecordPath(folder);
        return File.Exists(path) && TrialRecord.Read(path) is { } record
            ? new Trial(
                folder,
                SettingsResolver.Resolve(SettingsFile.Parse(string.Join('\n', record.Settings), path)),
                record.Data,
                record.Slurm
            )
            : null;
    }

    public void Write() =>
        new TrialRecord(
            TrialRecord.CurrentVersion,
            SettingsFile.ToYaml(Settings).TrimEnd().Split('\n'),
            Data!,
            Task
        ).Write(RecordPath(Folder));

    /// <summary>Refuses a folder in which someone has since trained something else.</summary>
    public void RequireOwnRun(RunStatus? status)
    {
        string[] departures =
        [
            .. Folder.ReadSettings() is { } run ? TrialIdentity.Departures(run, Settings) : [],
            .. Data is not null && status?.Data is { } learned ? learned.DifferencesFrom(Data) : [],
        ];
        if (departures.Length > 0)
        {
            throw Mismatch(departures);
        }
    }

    public QdfException Mismatch(IEnumerable<string> departures) =>
        new(
            SweepErrors.TrialMismatch,
            $"This trial's folder holds another run: {string.Join("; ", departures)}. "
                + "Move the folder out of the sweep, and the trial runs anew.",
            new(Folder.Path)
        );

    /// <summary>Starts, resumes or, if it has finished, leaves the run.</summary>
    public void Train(IReporter reporter, CancellationToken cancellation)
    {
        using TrainingRun run = Open(reporter, cancellation);
        run.Train(SweepData.Read(SweepPath, Data!, reporter), cancellation);
    }

    /// <summary>Deletes the files that a trial writes, and the folder unless it holds others.</summary>
    public void Delete()
    {
        string[] files = [Folder.StatusPath, .. Folder.Contents, LogPath, RecordPath(Folder), Folder.LockPath];
        AtomicFile.RemoveLeftovers(Folder.Path);
        Array.ForEach(files, HeldFiles.Delete);
        if (!Directory.EnumerateFileSystemEntries(Folder.Path).Any())
        {
            Directory.Delete(Folder.Path);
        }
    }

    // A slow reader of the state, or the last process of a requeued task, may hold the folder a little longer.
    private TrainingRun Open(IReporter reporter, CancellationToken cancellation)
    {
        SettingValue[] values =
        [
            .. SettingCatalog.For(Settings).Select(setting => new SettingValue(setting, setting.Get(Settings), null)),
        ];
        var request = new RunRequest(values)
        {
            Path = Folder.Path,
            Resume = true,
            Rules = Data!.Rules,
            InitialModel = Data.InitialModel is null ? null : ModelFile.Read(SweepData.InitialModelPath(SweepPath)),
        };
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                return TrainingRun.Open(request, reporter);
            }
            catch (QdfException problem) when (problem.ErrorId == RunErrors.RunLocked && attempt < LockAttempts)
            {
                cancellation.ThrowIfCancellationRequested();
            }
        }
    }
}
