using System.Management.Automation;
using Qdf.Chemistry;
using QdfPowerShell.Predictions;
using ScottPlot;
using ScottPlot.Plottables;

namespace QdfPowerShell.Plots;

/// <summary>Predictions, with their 90% intervals, against their references.</summary>
internal sealed class ParityPlot(string? unit, IReporter reporter) : IPlotContent
{
    // More would only paint over each other.
    private const int MostBars = 2000;

    private readonly SeriesTable<List<Point>> _table = new(unit, reporter);
    private readonly MissingReferences _missing = new();

    public void Add(PSObject input, string? series)
    {
        PredictionRow row = PredictionRow.From(input);
        if (_missing.ReferenceOf(row) is { } reference)
        {
            var (points, factor) = _table.Find(row.Target, row.Unit, series ?? row.Model ?? row.Target);
            points.Add(new Point(factor * reference, factor * row.Value, factor * row.Uncertainty));
        }
    }

    public IEnumerable<Plot> Panels()
    {
        var targets = _table.Targets(MissingReferences.NoneAtAll);
        _missing.Warn(reporter);
        foreach (var (target, targetUnit, series) in targets)
        {
            Plot plot = Panel.Create(
                target,
                Panel.WithUnit("Reference", targetUnit),
                Panel.WithUnit("Prediction", targetUnit)
            );
            double low = series.Min(entry => entry.Data.Min(point => Math.Min(point.Reference, point.Value)));
            double high = series.Max(entry => entry.Data.Max(point => Math.Max(point.Reference, point.Value)));
            double margin = high > low ? 0.05 * (high - low) : 1;
            (low, high) = (low - margin, high + margin);
            plot.Add.Line(low, low, high, high).Color = Colors.Gray;
            foreach (var (index, name, points) in series)
            {
                double mae = points.Average(point => Math.Abs(point.Value - point.Reference));
                string legend =
                    FormattableString.Invariant($"{name}: MAE {mae:G3}, n = {points.Count:N0}") + CoverageOf(points);
                Scatter scatter = Panel.AddSeries(
                    plot,
                    index,
                    legend,
                    [.. points.Select(point => point.Reference)],
                    [.. points.Select(point => point.Value)]
                );
                AddIntervals(plot, points, scatter.Color);
                scatter.LineWidth = 0;
                scatter.MarkerSize = points.Count > 2000 ? 4 : 6;
                scatter.Color = scatter.Color.WithAlpha(0.6);
            }

            plot.Axes.SetLimits(low, high, low, high);
            plot.ShowLegend(ScottPlot.Alignment.UpperLeft);
            yield return plot;
        }
    }

    private static string CoverageOf(List<Point> points)
    {
        var errors = new ErrorSum();
        points.ForEach(point => errors.Add(point.Value - point.Reference, point.Uncertainty));
        return errors.Coverage is { } share
            ? FormattableString.Invariant($", {100 * share:F0}% within their bars")
            : "";
    }

    private static void AddIntervals(Plot plot, List<Point> points, Color color)
    {
        int stride = (points.Count / MostBars) + 1;
        Point[] shown = [.. points.Where((point, n) => point.Uncertainty is not null && n % stride == 0)];
        if (shown.Length > 0)
        {
            double[] Column(Func<Point, double> of) => Array.ConvertAll(shown, point => of(point));
            ErrorBar bars = plot.Add.ErrorBar(
                Column(point => point.Reference),
                Column(point => point.Value),
                Column(point => point.Uncertainty!.Value)
            );
            (bars.Color, bars.CapSize) = (color.WithAlpha(0.5), 2);
        }
    }

    private readonly record struct Point(double Reference, double Value, double? Uncertainty);
}
