using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;

namespace Qdf.Benchmarks;

internal static class TrainingTimes
{
    /// <summary>
    /// Seconds from scratch, setting up and validation included, with the preset's own schedule. Null if not reached.
    /// </summary>
    public static double? ToAccuracy(Workload work, QdfSettings settings, double kcalPerMol, TimeSpan giveUpAfter)
    {
        double? limit = kcalPerMol * EnergyUnits.Factor(EnergyUnits.KcalPerMol, EnergyUnits.ElectronVolt);
        using var trainer = new Trainer(work.Data, settings);
        while (trainer.Elapsed < giveUpAfter && trainer.History.Length < trainer.Settings.Epochs)
        {
            QdfEpoch epoch = trainer.RunEpoch(() => { }, default);

            // Validation says when to look at the test set, which takes none of the trainer's time.
            if (epoch.ValidationMae <= limit && trainer.BestModel(measure: true, default).Metrics[0].TestMae <= limit)
            {
                return epoch.Seconds;
            }
        }

        return null;
    }

    /// <summary>Seconds for the second epoch on every n-th molecule.</summary>
    public static double Epoch(Workload work, QdfSettings settings, int every)
    {
        LabelledMolecule[] Thinned(IReadOnlyList<LabelledMolecule> examples) =>
            [.. examples.Where((_, m) => m % every == 0)];
        using var trainer = new Trainer(
            work.Data with
            {
                Train = Thinned(work.Data.Train),
                Validation = Thinned(work.Data.Validation),
            },
            settings
        );
        double first = trainer.RunEpoch(() => { }, default).Seconds;
        return trainer.RunEpoch(() => { }, default).Seconds - first;
    }
}
