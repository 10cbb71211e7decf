using System.Text;
using Qdf.Chemistry;
using Qdf.Chemistry.Formats;
using Qdf.Learning.Configuration;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;

namespace Qdf.Learning.Runs;

/// <summary>
/// The files of one run. Anyone may read them at any time; only the holder of the <see cref="RunLock"/> writes.
/// </summary>
internal sealed class RunFolder(string path)
{
    public string Path { get; } = System.IO.Path.TrimEndingDirectorySeparator(System.IO.Path.GetFullPath(path));

    public string StatusPath => In("run.json");

    public string SettingsPath => In("settings.yaml");

    public string HistoryPath => In("history.csv");

    public string ModelPath => In("model" + ModelFile.Extension);

    public string CheckpointPath => In("checkpoint" + ModelFile.Extension);

    public string InitialModelPath => In("initial-model" + ModelFile.Extension);

    public string LockPath => In("run.lock");

    /// <summary>
    /// What a new run would overwrite. The checkpoint is first, so that a half-cleared folder never resumes the old
    /// run.
    /// </summary>
    public IReadOnlyList<string> Contents => [CheckpointPath, ModelPath, HistoryPath, SettingsPath, InitialModelPath];

    /// <summary>How the run stands now, or null when the folder holds none.</summary>
    public RunStatus? ReadStatus() => RunLock.Observe(this, held => (ReadRecordedStatus(), held) switch
            {
                (null, true) => new RunStatus(RunStatus.CurrentVersion, RunState.Running),
                ({ State: RunState.Running } status, false) => status with { State = RunState.Interrupted },
                ({ State: not RunState.Finished } status, true) => status with
                {
                    State = RunState.Running,
                    ErrorId = null,
                    Error = null,
                },
                var (status, _) => status,
            });

    /// <summary>run.json as it is, whoever holds the lock.</summary>
    public RunStatus? ReadRecordedStatus() =>
        File.Exists(StatusPath)
            ? VersionedJson.Read<RunStatus>(StatusPath, RunStatus.CurrentVersion, "it is not a run record.")
            : null;

    /// <summary>The resolved settings, or null when training has not begun.</summary>
    public QdfSettings? ReadSettings() =>
        File.Exists(SettingsPath) ? SettingsResolver.Resolve(SettingsFile.Read(SettingsPath)) : null;

    /// <summary>The best model so far.</summary>
    public QdfModel ReadModel() =>
        File.Exists(ModelPath)
            ? ModelFile.Read(ModelPath)
            : throw new QdfException(
                StorageErrors.ModelNotFound,
                File.Exists(StatusPath)
                    ? "This run has no model: it has not completed an epoch."
                    : "This is not a run folder. If it holds a model file, name that file.",
                new(Path)
            );

    public void WriteStatus(RunStatus status) =>
        VersionedJson.Write(StatusPath, status with { Updated = DateTimeOffset.UtcNow });

    public void WriteSettings(QdfSettings settings) => WriteText(SettingsPath, SettingsFile.ToYaml(settings));

    public void WriteHistory(IEnumerable<(string Name, string? Unit)> targets, IReadOnlyList<QdfEpoch> history)
    {
        bool forces = history.Any(epoch => epoch.ForceLoss is not null),
            density = history.Any(epoch => epoch.DensityLoss is not null);
        string[] names =
        [
            .. targets.Select(target => target.Unit is null ? target.Name : $"{target.Name} ({target.Unit})"),
        ];
        string[] header =
        [
            "Epoch",
            "Seconds",
            "LearningRate",
            "EnergyLoss",
            "PotentialLoss",
            "ValidationScore",
            .. names.Select(name => $"MAE {name}"),
            .. names.Select(name => $"Training MAE {name}"),
            .. forces ? ["ForceLoss", "ForceMae"] : Array.Empty<string>(),
            .. density ? ["DensityLoss"] : Array.Empty<string>(),
        ];
        IEnumerable<string> rows = history.Select(epoch =>
            CsvText.Row([
                epoch.Epoch,
                Math.Round(epoch.Seconds, 3),
                epoch.LearningRate,
                epoch.EnergyLoss,
                epoch.PotentialLoss,
                epoch.ValidationScore,
                .. epoch.TargetMae.Cast<object>(),
                .. names.Select((_, t) => epoch.TrainingMae.Cast<object?>().ElementAtOrDefault(t)),
                .. forces ? [epoch.ForceLoss, epoch.ForceMae] : Array.Empty<object?>(),
                .. density ? [epoch.DensityLoss] : Array.Empty<object?>(),
            ])
        );
        WriteText(HistoryPath, string.Join('\n', rows.Prepend(CsvText.Row(header))) + "\n");
    }

    private static void WriteText(string file, string text) =>
        AtomicFile.Write(file, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    private string In(string name) => System.IO.Path.Combine(Path, name);
}
