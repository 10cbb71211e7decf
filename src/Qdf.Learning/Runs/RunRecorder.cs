using System.Diagnostics;
using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Storage;
using Qdf.Learning.Training;

namespace Qdf.Learning.Runs;

/// <summary>
/// Writes a trainer's progress into a locked run folder. A kill may fall between any two files, so resuming trusts only
/// the checkpoint, and run.json says Finished only after all else is written.
/// </summary>
internal sealed class RunRecorder(
    RunFolder folder,
    RunRequest request,
    Trainer trainer,
    TrainingData data,
    DataFingerprint fingerprint
)
{
    private readonly Stopwatch _sinceSaved = Stopwatch.StartNew();
    private RunStatus _status = RunStatus.Starting() with { Data = fingerprint };
    private TimeSpan _pause;
    private int? _writtenBest;

    public RunFolder Folder => folder;

    /// <summary>A folder that stops taking files should not end the training.</summary>
    public static QdfException? Attempt(RunFolder folder, Action write)
    {
        try
        {
            write();
            return null;
        }
        catch (Exception problem) when (problem is QdfException or IOException or UnauthorizedAccessException)
        {
            return new QdfException(
                RunErrors.RunFolderUnwritable,
                $"The run folder cannot be written: {problem.Message}",
                new(folder.Path),
                problem
            );
        }
    }

    public void Begin(StoredRun? stored, QdfModel? initialModel)
    {
        AtomicFile.RemoveLeftovers(folder.Path);
        if (stored is null)
        {
            folder.Contents.ToList().ForEach(HeldFiles.Delete);
        }

        _status = _status with { Started = stored?.Status.Started ?? _status.Started };
        WriteStatus();
        if (initialModel is not null && !File.Exists(folder.InitialModelPath))
        {
            ModelFile.Write(initialModel, folder.InitialModelPath);
        }

        folder.WriteSettings(trainer.Settings);
    }

    /// <summary>Short epochs share a checkpoint, so that writing stays a small part of the time on any disk.</summary>
    public bool IsDue(bool epochEnded) =>
        _sinceSaved.Elapsed >= _pause && (epochEnded || _sinceSaved.Elapsed >= request.CheckpointInterval);

    public void Save(RunState state)
    {
        _sinceSaved.Restart();
        try
        {
            _status = _status with { State = state };
            WriteCheckpoint();
            WriteResults();
        }
        finally
        {
            _pause = _sinceSaved.Elapsed * request.WorkPerCheckpoint;
            _sinceSaved.Restart();
        }
    }

    /// <summary>Keeps the last checkpoint as it is, since the trainer's present state may be the fault.</summary>
    public void Fail(Exception problem)
    {
        _status = _status.FailedWith(problem);
        WriteResults();
    }

    public void Finish(QdfModel model, FinishReason reason)
    {
        WriteCheckpoint();
        ModelFile.Write(model, folder.ModelPath);
        folder.WriteHistory(data.Targets, trainer.History);
        _status = _status with { State = RunState.Finished, FinishedBy = reason, Metrics = model.Metrics };
        WriteStatus();
    }

    private void WriteCheckpoint() =>
        new Checkpoint(trainer.Settings, fingerprint, trainer.Save()).Write(folder.CheckpointPath);

    private void WriteResults()
    {
        if (trainer.BestEpoch is not null && (trainer.BestEpoch != _writtenBest || _status.State != RunState.Running))
        {
            ModelFile.Write(trainer.BestModel(measure: false, CancellationToken.None), folder.ModelPath);
            _writtenBest = trainer.BestEpoch;
        }

        WriteStatus();
        folder.WriteHistory(data.Targets, trainer.History);
    }

    private void WriteStatus() =>
        folder.WriteStatus(
            _status with
            {
                EpochsDone = trainer.History.Length,
                Seconds = trainer.Elapsed.TotalSeconds,
                Best = trainer.Best,
            }
        );
}
