using System.Management.Automation;
using Qdf.Chemistry;
using QdfPowerShell.Predictions;
using ScottPlot;
using ScottPlot.Plottables;

namespace QdfPowerShell.Plots;

/// <summary>Predictions against their references.</summary>
internal sealed class ParityPlot(string? unit, IReporter reporter) : IPlotContent
{
    private readonly SeriesTable<List<(double Reference, double Value)>> _table = new(unit, reporter);
    private readonly MissingReferences _missing = new();

    public void Add(PSObject input, string? series)
    {
        PredictionRow row = PredictionRow.From(input);
        if (_missing.ReferenceOf(row) is { } reference)
        {
            var (points, factor) = _table.Find(row.Target, row.Unit, series ?? row.Model ?? row.Target);
            points.Add((factor * reference, factor * row.Value));
        }
    }

    public IEnumerable<Plot> Panels()
    {
        var targets = _table.Targets(MissingReferences.NoneAtAll);
        _missing.Warn(reporter);
        foreach (var (target, targetUnit, series) in targets)
        {
            Plot plot = Panel.Create(target, Panel.WithUnit("Reference", targetUnit), Panel.WithUnit("Prediction", targetUnit));
            double low = series.Min(entry => entry.Data.Min(point => Math.Min(point.Reference, point.Value)));
            double high = series.Max(entry => entry.Data.Max(point => Math.Max(point.Reference, point.Value)));
            double margin = high > low ? 0.05 * (high - low) : 1;
            (low, high) = (low - margin, high + margin);
            plot.Add.Line(low, low, high, high).Color = Colors.Gray;
            foreach (var (index, name, points) in series)
            {
                double mae = points.Average(point => Math.Abs(point.Value - point.Reference));
                string legend = FormattableString.Invariant($"{name}: MAE {mae:G3}, n = {points.Count:N0}");
                Scatter scatter = Panel.AddSeries(plot, index, legend, [.. points.Select(point => point.Reference)], [.. points.Select(point => point.Value)]);
                scatter.LineWidth = 0;
                scatter.MarkerSize = points.Count > 2000 ? 4 : 6;
                scatter.Color = scatter.Color.WithAlpha(0.6);
            }

            plot.Axes.SetLimits(low, high, low, high);
            plot.ShowLegend(ScottPlot.Alignment.UpperLeft);
            yield return plot;
        }
    }
}
