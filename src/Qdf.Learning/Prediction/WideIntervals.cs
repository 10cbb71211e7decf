using Qdf.Learning.Models;

namespace Qdf.Learning.Prediction;

/// <summary>Finds the predictions whose interval is far wider than the model's usual one.</summary>
internal static class WideIntervals
{
    // In validation MAEs, of which a usual interval has about two.
    private const double Widest = 20;

    private const int UsualAtoms = 30;

    public static DomainFaults IntervalFlag(this QdfModel model, MoleculePrediction prediction, int atoms)
    {
        // An interval grows with the square of the size, and size alone is no fault.
        TrainingDomain domain = model.Domain ?? TrainingDomain.Generic;
        double size = (double)atoms / Math.Max(domain.MinAtoms, Math.Min(UsualAtoms, domain.MaxAtoms));
        foreach (
            (QdfTarget target, QdfMetric metric, double width) in model.Targets.Zip(
                model.Metrics,
                prediction.Uncertainties ?? []
            )
        )
        {
            double growth = target.GrowsWithSize ? Math.Max(1, size * size) : 1;
            if (!target.IsDensity && width > Widest * growth * metric.ValidationMae)
            {
                return DomainFaults.WideInterval;
            }
        }

        return DomainFaults.None;
    }
}
