using System.Diagnostics;
using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;
using static System.FormattableString;

namespace Qdf.Learning.Runs;

/// <summary>The progress bar and the line per epoch.</summary>
internal sealed class TrainingProgress(Trainer trainer, TrainingData data, IReporter reporter)
{
    private const int NamedSuspects = 5;

    private static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(250);

    private readonly string _activity = $"Training {trainer.Settings.Preset}";
    private readonly Stopwatch _sinceShown = new();
    private readonly (long Steps, TimeSpan Time) _start = (trainer.StepsDone, trainer.Elapsed);

    public void Begin()
    {
        foreach (SuspectLabel suspect in trainer.Suspects.Take(NamedSuspects))
        {
            QdfMolecule molecule = suspect.Example.Molecule;
            reporter.Warn(
                $"'{molecule.Id}'{(molecule.Source is null ? "" : $" ({molecule.Source})")} has a suspect label: "
                    + Invariant(
                        $"its {data.Targets[suspect.Target].Name} is {suspect.Example.Labels[suspect.Target]:G6}, "
                    )
                    + Invariant($"and its composition suggests about {suspect.Expected:G4}. Correct or remove it.")
            );
        }

        if (trainer.Suspects.Count > NamedSuspects)
        {
            reporter.Warn($"{trainer.Suspects.Count} labels are suspect. Only the first {NamedSuspects} were named.");
        }

        WarnOfUnusedForces();
        if (data.DensityTarget is not null && trainer.Settings.GeometryNoise > 0)
        {
            reporter.Warn("GeometryNoise has no effect: a density belongs to its exact geometry.");
        }

        if (trainer.InitialEpoch is { } start)
        {
            reporter.Explain(
                $"The initial model, as epoch 0: validation MAE {Errors(start)}. "
                    + Invariant($"The learning rate is {trainer.Settings.LearningRate:G3}.")
            );
        }
    }

    public void AfterStep()
    {
        if (_sinceShown.IsRunning && _sinceShown.Elapsed < Refresh)
        {
            return;
        }

        _sinceShown.Restart();
        int epochs = trainer.Settings.Epochs!.Value;
        double steps = (double)epochs * trainer.StepsPerEpoch;
        double fraction = trainer.StepsDone / steps;
        double secondsLeft =
            (trainer.Elapsed - _start.Time).TotalSeconds
            / Math.Max(1, trainer.StepsDone - _start.Steps)
            * (steps - trainer.StepsDone);
        if (trainer.Settings.TimeLimit is { } limit)
        {
            fraction = Math.Max(fraction, trainer.Elapsed / limit);
            secondsLeft = Math.Min(secondsLeft, (limit - trainer.Elapsed).TotalSeconds);
        }

        string errors = trainer.BestEpoch is { } best
            ? $", MAE {Errors(trainer.History.LastOrDefault() ?? trainer.Best!)} (best: epoch {best})"
            : "";
        reporter.Progress(
            _activity,
            $"Epoch {Math.Min(trainer.History.Length + 1, epochs)}/{epochs}{errors}",
            Math.Min(fraction, 0.999),
            TimeSpan.FromSeconds(Math.Clamp(secondsLeft, 0, int.MaxValue))
        );
    }

    public void AfterEpoch(QdfEpoch epoch) =>
        reporter.Explain(
            Invariant($"Epoch {epoch.Epoch}/{trainer.Settings.Epochs}: validation MAE {Errors(epoch)}")
                + Invariant($", energy loss {epoch.EnergyLoss:G4}")
                + (epoch.PotentialLoss is { } loss ? Invariant($", potential loss {loss:G4}") : "")
                + (epoch.ForceLoss is { } force ? Invariant($", force loss {force:G4}") : "")
                + (epoch.DensityLoss is { } density ? Invariant($", density loss {density:G4}") : "")
                + Invariant($", {epoch.Seconds:F1} s{(trainer.BestEpoch == epoch.Epoch ? ", best so far" : "")}")
        );

    public void End() => reporter.Progress(_activity, "Done", 1);

    private void WarnOfUnusedForces()
    {
        QdfSettings settings = trainer.Settings;
        if (data.ForceTargetFor(settings) is not null)
        {
            reporter.Explain(
                $"{settings.Preset} learns the forces of {data.Targets[data.ForceTarget!.Value].Name} too."
            );
            if (settings.GeometryNoise > 0)
            {
                reporter.Warn(
                    "GeometryNoise disturbs only the structures without forces: "
                        + "a copy would contradict the forces of the others."
                );
            }
        }
        else if (data.ForceTarget is not null && settings.ForceWeight > 0)
        {
            reporter.Warn(
                $"The data has forces, which the preset {settings.Preset} does not learn. {QdfPreset.Polar} does."
            );
        }
        else if (data.Train.Any(example => example.Molecule is { EnergyLabel: null, Forces: not null }))
        {
            reporter.Warn(
                "The forces are not learned, since the data does not say which label is their energy. "
                    + "Name that label 'energy', or give its name in the key energy_label."
            );
        }
    }

    private string Errors(QdfEpoch epoch) =>
        string.Join(
            ", ",
            data.Targets.Zip(epoch.TargetMae, (target, mae) =>
                Invariant($"{(data.Targets.Count > 1 ? target.Name : "")} {mae:G4} {target.Unit}").Trim()
            )
        )
        + (
            epoch.ForceMae is { } mae
                ? Invariant($", forces {mae:G4} {data.Targets[data.ForceTarget ?? 0].Unit}/Å")
                : ""
        );
}
