using Qdf.Learning.Models;

namespace Qdf.Learning.Prediction;

/// <summary>Finds the predictions whose interval is far wider than the model's usual one.</summary>
internal static class WideIntervals
{
    // In validation MAEs, of which a usual interval has about two.
    private const double Widest = 20;

    private const int UsualAtoms = 30;

    /// <summary>Adds what running the model showed. A wide interval is named only where nothing explains it.</summary>
    public static DomainFaults And(this DomainFaults faults, DomainFaults found) =>
        faults | (faults == DomainFaults.None ? found : found & ~DomainFaults.WideInterval);

    public static DomainFaults IntervalFlag(this QdfModel model, MoleculePrediction prediction, int atoms)
    {
        // An interval grows or shrinks with the square of the size, and size alone is no fault.
        TrainingDomain domain = model.Domain ?? TrainingDomain.Generic;
        double size = (double)atoms / Math.Max(domain.MinAtoms, Math.Min(UsualAtoms, domain.MaxAtoms));
        foreach (
            (QdfTarget target, QdfMetric metric, double width) in model.Targets.Zip(
                model.Metrics,
                prediction.Uncertainties ?? []
            )
        )
        {
            double growth = Math.Max(1, Math.Pow(size, target.GrowsWithSize ? 2 : -2));
            if (!target.IsDensity && width > Widest * growth * metric.ValidationMae)
            {
                return DomainFaults.WideInterval;
            }
        }

        return DomainFaults.None;
    }
}
