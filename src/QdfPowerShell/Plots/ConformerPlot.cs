using Qdf.Chemistry;
using QdfPowerShell.Jobs;
using ScottPlot;
using ScottPlot.Plottables;

namespace QdfPowerShell.Plots;

/// <summary>The energies and populations of conformers, by their rank.</summary>
internal sealed class ConformerPlot(string? unit, IReporter reporter)
    : JobPlot<QdfConformer, (double Rank, double Energy, double Percent)>(unit, reporter)
{
    public override IEnumerable<Plot> Panels()
    {
        Plot energies = Create("Conformers", "Rank", WithUnit("Relative energy")),
            populations = Create("Populations", "Rank", "Population (%)");
        foreach ((int index, string name, List<(double Rank, double Energy, double Percent)> rows) in Series)
        {
            void Draw(Plot plot, IEnumerable<double> values)
            {
                Scatter points = Panel.AddSeries(plot, index, name, [.. rows.Select(row => row.Rank)], [.. values]);
                (points.LineWidth, points.MarkerSize) = (0, rows.Count <= 40 ? 9 : 5);
                Panel.CountAlongX(plot);
            }

            Draw(energies, rows.Select(row => row.Energy));
            Draw(populations, rows.Select(row => row.Percent));
        }

        return [energies, populations];
    }

    protected override (double, double, double) RowOf(QdfConformer result) =>
        (result.Rank, InUnit(result.RelativeEnergy, result.Unit), 100 * result.Population);

    // The conformers of one search share its lowest energy.
    protected override double RunOf(QdfConformer result) => Math.Round(result.Energy - result.RelativeEnergy, 5);
}
