using System.Text.RegularExpressions;
using Qdf.Chemistry;
using Qdf.Learning.Configuration;
using Qdf.Learning.Models;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;

namespace Qdf.Learning.Runs;

/// <summary>
/// One training from request to model. However it ends, the work done is kept. Use it from one thread.
/// </summary>
internal sealed class TrainingRun : IDisposable
{
    private readonly IReporter _reporter;
    private readonly RunFolder? _folder;
    private RunRequest _request;
    private IDisposable? _lock;
    private StoredRun? _stored;

    private TrainingRun(RunRequest request, IReporter reporter) =>
        (_request, _reporter, _folder) = (request, reporter, request.Path is null ? null : new RunFolder(request.Path));

    /// <summary>Before the trainer has made its choices.</summary>
    public QdfSettings Settings { get; private set; } = new();

    /// <summary>
    /// After <see cref="Train"/> was stopped: where the checkpoint is and how to go on, for the user.
    /// </summary>
    public string? StopNotice { get; private set; }

    private QdfModel? InitialModel => _request.InitialModel ?? _stored?.InitialModel;

    // Until the data has chosen the preset, nobody can say which settings apply.
    private bool AwaitsPreset =>
        InitialModel is null && _stored is null && !_request.Settings.Any(value => value.Value is QdfPreset);

    /// <summary>
    /// Checks the settings and locks the folder, so that a mistake shows before any data is read. Replaces nothing yet.
    /// </summary>
    public static TrainingRun Open(RunRequest request, IReporter reporter)
    {
        if (request.Resume && (request.Path is null || request.Force))
        {
            throw new QdfException(
                RunErrors.InvalidResume,
                request.Force
                    ? "-Resume continues a run and -Force replaces it. Give one of them."
                    : "-Resume needs the -RunPath of the run to continue."
            );
        }

        var run = new TrainingRun(request, reporter);
        try
        {
            if (run._folder is { } folder)
            {
                run._lock = RunLock.Acquire(folder);
                run._stored = StoredRun.Find(folder, request);
            }

            run.Resolve(run.AwaitsPreset ? null : reporter);
            return run;
        }
        catch (Exception problem)
        {
            run.RecordEarlyFailure(problem);
            run.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Adds the settings that came with fields. They override a file's, and must agree with parameters.
    /// </summary>
    public void UseGrid(IReadOnlyList<SettingValue> grid)
    {
        foreach (SettingValue value in grid)
        {
            string given = SettingDefinition.Format(value.Value);
            if (!value.Setting.AppliesTo(Settings))
            {
                _reporter.Warn(
                    $"The fields' {value.Setting.Name} of {given} does not apply to the preset {Settings.Preset} "
                        + $"and has no effect. {value.Setting.WhereItApplies()}"
                );
            }
            else if (
                _request.Settings.Any(other => other.Setting == value.Setting && other.Location is null)
                && value.Setting.Differs(Settings, value.Setting.With(Settings, value.Value))
            )
            {
                throw new QdfException(
                    SettingErrors.ConflictingSettings,
                    $"-{value.Setting.Name} is {SettingDefinition.Format(value.Setting.Get(Settings))}, "
                        + $"but the fields have {given}. Give it in one place."
                );
            }
        }

        _request = _request with
        {
            Settings = [.. _request.Settings, .. grid.Where(value => value.Setting.AppliesTo(Settings))],
        };
        Resolve(reporter: null);
    }

    /// <param name="molecules">
    /// Enumerated here, so that a fault in reading them is recorded in the run folder too.
    /// </param>
    public QdfModel Train(IEnumerable<QdfMolecule> molecules, CancellationToken cancellation)
    {
        try
        {
            int rules = _stored?.Data.Rules ?? _request.Rules;
            TrainingData data = TrainingDataBuilder.Build(
                molecules,
                Settings,
                _reporter,
                InitialModel,
                rules,
                _request.GroupOf,
                cancellation
            );
            if (AwaitsPreset)
            {
                Resolve(_reporter, () =>
                    TrainingData.SuitablePreset(data.All.Select(example => example.Molecule), data.Targets)
                );
            }

            DataFingerprint fingerprint = DataFingerprint.Of(
                data,
                InitialModel,
                data.HasChargesFor(Settings),
                cancellation
            );
            _stored?.RequireSame(fingerprint);
            if (_stored?.IsComplete(Settings) == true)
            {
                _reporter.Explain($"The run in {_stored.Folder.Path} has already finished.");
                return _stored.Folder.ReadModel();
            }

            cancellation.ThrowIfCancellationRequested();
            bool rateGiven =
                _stored is not null
                || _request.Settings.Any(value => value.Setting.Name == nameof(Settings.LearningRate));
            Gpus.Here.WarnOfFallback(Settings.Device, _reporter, AutoDevice.GainsFromGpu(Settings, data.Train.Count));
            using var trainer = new Trainer(data, Settings, InitialModel, choosesRate: !rateGiven, cancellation);
            if (_stored?.Checkpoint is { } checkpoint)
            {
                _stored.WarnIfInexact(trainer.Settings, _reporter);
                trainer.Restore(checkpoint.State);
                _reporter.Explain($"Resuming after {trainer.History.Length} epochs ({trainer.StepsDone} steps).");
            }

            return Train(trainer, data, fingerprint, cancellation);
        }
        catch (Exception problem) when (!cancellation.IsCancellationRequested && StopNotice is null)
        {
            RecordEarlyFailure(problem);
            throw;
        }
    }

    public void Dispose() => _lock?.Dispose();

    /// <summary>PowerShell takes typographic quotes for quotes too.</summary>
    private static string Quote(string text) => $"'{Regex.Replace(text, "['\u2018-\u201B]", "$0$0")}'";

    private void Resolve(IReporter? reporter, Func<QdfPreset>? suitable = null)
    {
        // A resumed run already has its initial model's architecture, and a change is then named as a difference.
        QdfSettings? initial = _stored is null ? InitialModel?.Configuration : null;
        Settings = SettingsResolver.Resolve(
            _request.Settings,
            reporter,
            initial,
            _stored?.Settings,
            _request.SettingsVersion,
            suitable
        );
        _stored?.RequireSame(Settings);
        if (Settings.Head is not null && InitialModel is null)
        {
            throw new QdfException(
                SettingErrors.ConflictingSettings,
                "A Head is trained on a finished model. Give one, as in -InitialModel general."
            );
        }
    }

    private QdfModel Train(
        Trainer trainer,
        TrainingData data,
        DataFingerprint fingerprint,
        CancellationToken cancellation
    )
    {
        RunRecorder Begin(RunFolder folder)
        {
            var started = new RunRecorder(folder, _request, trainer, data, fingerprint);
            return RunRecorder.Attempt(folder, () => started.Begin(_stored, InitialModel)) is { } problem
                ? throw problem
                : started;
        }

        RunRecorder? recorder = _folder is null ? null : Begin(_folder);
        RunRecorder Rescuer() =>
            recorder ??= Begin(new RunFolder(Directory.CreateTempSubdirectory("qdf-run-").FullName));

        var loop = new EpochLoop(trainer, data, recorder, _reporter);
        FinishReason reason;
        QdfModel model;
        try
        {
            reason = loop.Run(cancellation);
            model = trainer.BestModel(measure: true, cancellation);
        }
        catch (Exception problem) when (problem is OperationCanceledException || loop.StoppedByReporter)
        {
            StopNotice = Rescue(() => Rescuer().Save(RunState.Stopped))
                ?? $"Training stopped after {trainer.History.Length} of {trainer.Settings.Epochs} epochs. "
                    + $"The checkpoint is {recorder!.Folder.CheckpointPath}. "
                    + "To go on, pipe the same data to: "
                    + $"Start-QdfTraining -RunPath {Quote(recorder.Folder.Path)} -Resume";
            throw;
        }
        catch (Exception problem) when (recorder is not null || trainer.BestEpoch is not null)
        {
            string? fault = Rescue(() => Rescuer().Fail(problem));
            if (trainer.BestEpoch is null)
            {
                throw;
            }

            string notice = fault ?? $"The best model, from epoch {trainer.BestEpoch}, is {recorder!.Folder.ModelPath}";
            throw new QdfException(
                (problem as QdfException)?.ErrorId ?? RunErrors.TrainingFailed,
                $"{RunStatus.Summary(problem)} {notice}",
                inner: problem
            );
        }

        if (
            recorder is not null
            && RunRecorder.Attempt(recorder.Folder, () => recorder.Finish(model, reason)) is { } unsaved
        )
        {
            _reporter.Warn($"{unsaved.Message} Save the model elsewhere with Export-QdfModel.");
        }

        return model;
    }

    /// <summary>Null if it was saved. A fault in saving must not hide why the run ended.</summary>
    private string? Rescue(Action save) =>
        RunRecorder.Attempt(_folder ?? new RunFolder(Path.GetTempPath()), save) is { } problem
            ? $"The latest state of the training could not be saved. {problem.Message}"
            : null;

    /// <summary>Leaves the reason for a sweep's table, but never over the record of a run that has trained.</summary>
    private void RecordEarlyFailure(Exception problem)
    {
        if (
            _lock is not null
            && problem is not QdfException { ErrorId: RunErrors.RunExists }
            && !_folder!.Contents.Any(File.Exists)
        )
        {
            RunRecorder.Attempt(_folder, () => _folder.WriteStatus(RunStatus.Starting().FailedWith(problem)));
        }
    }
}
