using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Training;

namespace Qdf.Learning.Runs;

/// <summary>
/// Runs epochs until the budget, the patience or the time is used up, with checkpoints and progress between steps.
/// </summary>
internal sealed class EpochLoop(Trainer trainer, TrainingData data, RunRecorder? recorder, IReporter reporter)
{
    private readonly TrainingProgress _progress = new(trainer, data, reporter);
    private bool _saveFailed;

    /// <summary>
    /// True after an exception that came from the reporter, which is how a stopping pipeline shows itself.
    /// </summary>
    public bool StoppedByReporter { get; private set; }

    private bool OutOfTime => trainer.StepsDone > 0 && trainer.Elapsed >= trainer.Settings.TimeLimit;

    public FinishReason Run(CancellationToken cancellation)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        void AfterStep()
        {
            SaveIfDue(epochEnded: false);
            Report(_progress.AfterStep);
            if (OutOfTime)
            {
                deadline.Cancel();
            }
        }

        Report(_progress.Begin);
        FinishReason? reason;
        while ((reason = ReasonToFinish()) is null)
        {
            try
            {
                QdfEpoch epoch = trainer.RunEpoch(AfterStep, deadline.Token);
                SaveIfDue(epochEnded: true);
                Report(() => _progress.AfterEpoch(epoch));
            }
            catch (OperationCanceledException)
                when (deadline.IsCancellationRequested && !cancellation.IsCancellationRequested)
            {
                // Saving refuses weights that have diverged since the last check.
                trainer.Save();
                reason = FinishReason.TimeLimit;
                break;
            }
        }

        Report(() => Conclude(reason.Value));
        return reason.Value;
    }

    private FinishReason? ReasonToFinish() =>
        trainer.History.Length >= trainer.Settings.Epochs ? FinishReason.Epochs
        : trainer.History.Length - trainer.BestEpoch >= trainer.Settings.Patience ? FinishReason.Patience
        : OutOfTime ? FinishReason.TimeLimit
        : null;

    private void Conclude(FinishReason reason)
    {
        _progress.End();
        if (trainer.BestEpoch == 0 && !trainer.History.IsEmpty)
        {
            reporter.Warn(
                "No epoch was clearly better than the initial model on validation, "
                    + "so the result keeps its weights (epoch 0)."
            );
        }

        if (reason == FinishReason.Patience)
        {
            reporter.Explain(
                $"Stopped early: {trainer.Settings.Patience} epochs brought no better validation error than epoch "
                    + $"{trainer.BestEpoch}."
            );
        }
        else if (reason == FinishReason.TimeLimit)
        {
            reporter.Warn(
                $"The time limit ended training after {trainer.History.Length} of {trainer.Settings.Epochs} epochs."
                    + (recorder is null ? "" : " Go on with -Resume and a longer -TimeLimit.")
            );
        }
    }

    private void SaveIfDue(bool epochEnded)
    {
        if (recorder?.IsDue(epochEnded) != true)
        {
            return;
        }

        QdfException? problem = RunRecorder.Attempt(recorder.Folder, () => recorder.Save(RunState.Running));
        if (problem?.InnerException is QdfException { ErrorId: LearningErrors.Diverged } diverged)
        {
            throw diverged;
        }

        if (problem is not null && !_saveFailed)
        {
            Report(() => reporter.Warn($"{problem.Message} Training goes on, and will try again."));
        }

        _saveFailed = problem is not null;
    }

    private void Report(Action report)
    {
        StoppedByReporter = true;
        report();
        StoppedByReporter = false;
    }
}
