using Qdf.Chemistry;
using Qdf.Learning.Configuration;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;

namespace Qdf.Learning.Runs;

/// <summary>A run that had begun training, read back to be resumed.</summary>
internal sealed record StoredRun(
    RunFolder Folder,
    RunStatus Status,
    QdfSettings Settings,
    Checkpoint? Checkpoint,
    QdfModel? InitialModel
)
{
    public DataFingerprint Data => Checkpoint?.Data ?? Status.Data!;

    /// <summary>
    /// Null when there is nothing to resume. Refuses a folder whose files the request would overwrite unasked.
    /// </summary>
    public static StoredRun? Find(RunFolder folder, RunRequest request)
    {
        bool recorded = HasRecord(folder);
        bool saved = File.Exists(folder.CheckpointPath);
        string? obstacle = (recorded ? folder.Contents : [.. folder.Contents, folder.StatusPath]).FirstOrDefault(
            File.Exists
        );
        if (request.Force || obstacle is null)
        {
            return null;
        }

        if (!request.Resume || !(recorded || saved))
        {
            throw new QdfException(
                RunErrors.RunExists,
                recorded || saved
                    ? "The folder already holds a run. Continue it with -Resume, replace it with -Force, "
                        + "or choose another -RunPath."
                    : $"The folder holds {Path.GetFileName(obstacle)}, which a run would overwrite. Use -Force, "
                        + "or choose another -RunPath.",
                new(folder.Path)
            );
        }

        RunStatus status = folder.ReadRecordedStatus() ?? RunStatus.Starting();
        Checkpoint? checkpoint = saved ? Checkpoint.Read(folder.CheckpointPath) : null;
        if (
            (folder.ReadSettings() ?? checkpoint?.Settings) is not { } settings
            || (checkpoint?.Data ?? status.Data) is not { } data
        )
        {
            return null;
        }

        QdfModel? initialModel = request.InitialModel
            ?? (data.InitialModel is null ? null : ModelFile.Read(folder.InitialModelPath));
        return new StoredRun(folder, status, settings, checkpoint, initialModel);
    }

    public void RequireSame(QdfSettings settings) =>
        Refuse(SettingsResolver.Differences(Checkpoint?.Settings ?? Settings, settings));

    public void RequireSame(DataFingerprint data) => Refuse([.. data.DifferencesFrom(Data)]);

    /// <summary>Whether the run has finished, and the settings give it no reason to go on.</summary>
    public bool IsComplete(QdfSettings settings)
    {
        bool extended =
            Checkpoint is not null
            && Status.FinishedBy switch
            {
                FinishReason.Patience => !(settings.Patience <= Checkpoint.Settings.Patience),
                FinishReason.TimeLimit => !(settings.TimeLimit <= Checkpoint.Settings.TimeLimit),
                _ => false,
            };
        return Status.State == RunState.Finished && File.Exists(Folder.ModelPath) && !extended;
    }

    /// <summary>Threads, device and kernels decide the order of sums, and so the last bits.</summary>
    public void WarnIfInexact(QdfSettings settings, IReporter reporter)
    {
        foreach (
            SettingDefinition setting in new[]
            {
                nameof(settings.Threads),
                nameof(settings.Device),
                nameof(settings.Kernels),
            }.Select(name => SettingCatalog.Get(name))
        )
        {
            if (Checkpoint is not null && setting.Differs(Checkpoint.Settings, settings))
            {
                reporter.Warn(
                    $"{SettingsResolver.Change(setting, Checkpoint.Settings, settings)}, "
                        + "so the weights may not match an undisturbed run's bit for bit."
                );
            }
        }
    }

    /// <summary>A run.json that is not ours is a file of the user's like any other.</summary>
    private static bool HasRecord(RunFolder folder)
    {
        try
        {
            return folder.ReadRecordedStatus() is not null;
        }
        catch (QdfException)
        {
            return false;
        }
    }

    private void Refuse(IReadOnlyList<string> differences)
    {
        if (differences.Count > 0)
        {
            throw new QdfException(
                RunErrors.ResumeMismatch,
                $"The run cannot be resumed: {string.Join("; ", differences)}. Undo the change, "
                    + "start again with -Force, or go on from its model with -InitialModel and another -RunPath.",
                new(Folder.Path)
            );
        }
    }
}
