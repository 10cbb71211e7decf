using Qdf.Chemistry;
using QdfPowerShell.Jobs;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace QdfPowerShell.Plots;

/// <summary>The energy along a scanned coordinate.</summary>
internal sealed class ScanPlot(string? unit, IReporter reporter)
    : JobPlot<QdfScanPoint, (double Coordinate, double Energy)>(unit, reporter)
{
    private (string Scanned, string Unit)? _axis;

    public override IEnumerable<Plot> Panels()
    {
        (string scanned, string axisUnit) = _axis!.Value;
        string symbol = axisUnit.Replace("Angstrom", "Å", StringComparison.Ordinal),
            x = Panel.WithUnit(char.ToUpperInvariant(scanned[0]) + scanned[1..], symbol);
        Plot plot = Create("Scan", x, WithUnit("Relative energy"));
        foreach ((int index, string name, List<(double Coordinate, double Energy)> points) in Series)
        {
            points.Sort();
            Panel.AddSeries(
                plot,
                index,
                name,
                [.. points.Select(p => p.Coordinate)],
                [.. points.Select(p => p.Energy)]
            );
        }

        plot.Axes.AutoScale();
        if (axisUnit == "degrees" && plot.Axes.GetLimits().HorizontalSpan is > 180 and < 800)
        {
            plot.Axes.Bottom.TickGenerator = new NumericFixedInterval(60);
        }

        yield return plot;
    }

    protected override (double, double) RowOf(QdfScanPoint result)
    {
        if (_axis?.Unit is { } first && first != result.CoordinateUnit)
        {
            throw new QdfException(
                PlotErrors.InvalidPlotInput,
                "Scans of a distance and of an angle need a plot each."
            );
        }

        _axis = (
            _axis is null || _axis?.Scanned == result.Scanned ? result.Scanned : "coordinate",
            result.CoordinateUnit
        );
        return (result.Coordinate, InUnit(result.RelativeEnergy, result.Unit));
    }

    // The points of one scan share its lowest energy.
    protected override double RunOf(QdfScanPoint result) => Math.Round(result.Energy - result.RelativeEnergy, 5);
}
