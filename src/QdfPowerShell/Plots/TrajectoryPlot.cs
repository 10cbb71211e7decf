using Qdf.Chemistry;
using QdfPowerShell.Jobs;
using ScottPlot;

namespace QdfPowerShell.Plots;

/// <summary>The energies of trajectories, from their first frame on, and their temperature.</summary>
internal sealed class TrajectoryPlot(string? unit, IReporter reporter)
    : JobPlot<QdfFrame, TrajectoryPlot.Instant>(unit, reporter)
{
    public override IEnumerable<Plot> Panels() =>
        [
            Draw("Potential energy", WithUnit("Change"), (frame, first) => frame.Energy - first.Energy),
            Draw("Total energy", WithUnit("Change"), (frame, first) => frame.TotalEnergy - first.TotalEnergy),
            Draw("Temperature", "Temperature (K)", (frame, _) => frame.Temperature),
        ];

    protected override Instant RowOf(QdfFrame result) =>
        new(
            result.Time,
            InUnit(result.Energy, result.Unit),
            InUnit(result.TotalEnergy, result.Unit),
            result.Temperature
        );

    protected override double RunOf(QdfFrame result) => result.Replica;

    private Plot Draw(string title, string y, Func<Instant, Instant, double> value)
    {
        Plot plot = Create(title, "Time (fs)", y);
        foreach ((int index, string name, List<Instant> frames) in Series)
        {
            double[] times = [.. frames.Select(frame => frame.Time)];
            Panel.AddSeries(plot, index, name, times, [.. frames.Select(frame => value(frame, frames[0]))]);
        }

        return plot;
    }

    internal readonly record struct Instant(double Time, double Energy, double TotalEnergy, double Temperature);
}
