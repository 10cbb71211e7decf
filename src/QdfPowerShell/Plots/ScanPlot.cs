using Qdf.Chemistry;
using QdfPowerShell.Jobs;
using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace QdfPowerShell.Plots;

/// <summary>The energy along a scanned coordinate.</summary>
internal sealed class ScanPlot(string? unit, IReporter reporter) : JobPlot<QdfScanPoint, ScanPlot.Row>(unit, reporter)
{
    private (string Scanned, string Unit)? _axis;

    public override IEnumerable<Plot> Panels()
    {
        (string scanned, string axisUnit) = _axis!.Value;
        string symbol = axisUnit.Replace("Angstrom", "Å", StringComparison.Ordinal),
            x = Panel.WithUnit(char.ToUpperInvariant(scanned[0]) + scanned[1..], symbol);
        Plot plot = Create("Scan", x, WithUnit("Relative energy"));
        foreach ((int index, string name, List<Row> rows) in Series)
        {
            Row[] curve = [.. rows.Where(row => !row.IsSaddle).OrderBy(row => row.Coordinate)];
            Color color = Panel
                .AddSeries(plot, index, name, [.. curve.Select(p => p.Coordinate)], [.. curve.Select(p => p.Energy)])
                .Color;
            foreach (Row saddle in rows.Where(row => row.IsSaddle))
            {
                plot.Add.Marker(saddle.Coordinate, saddle.Energy, MarkerShape.OpenDiamond, 12, color);
                Text label = plot.Add.Text("saddle", saddle.Coordinate, saddle.Energy);
                (label.LabelFontSize, label.LabelAlignment, label.OffsetX) = (15, Alignment.MiddleLeft, 10);
            }
        }

        plot.Axes.AutoScale();
        if (axisUnit == "degrees" && plot.Axes.GetLimits().HorizontalSpan is > 180 and < 800)
        {
            plot.Axes.Bottom.TickGenerator = new NumericFixedInterval(60);
        }

        yield return plot;
    }

    protected override Row RowOf(QdfScanPoint result)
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
        return new Row(result.Coordinate, InUnit(result.RelativeEnergy, result.Unit), result.IsSaddle);
    }

    // The points of one scan share its lowest energy.
    protected override double RunOf(QdfScanPoint result) => Math.Round(result.Energy - result.RelativeEnergy, 5);

    internal readonly record struct Row(double Coordinate, double Energy, bool IsSaddle);
}
