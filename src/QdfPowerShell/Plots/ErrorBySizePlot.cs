using System.Management.Automation;
using Qdf.Chemistry;
using QdfPowerShell.Predictions;
using ScottPlot;

namespace QdfPowerShell.Plots;

/// <summary>
/// The mean absolute error by atom count, from predictions or from the rows of Measure-QdfPrediction -ByAtomCount.
/// </summary>
internal sealed class ErrorBySizePlot(string? unit, IReporter reporter) : IPlotContent
{
    // Errors that span more than this factor would hide the smaller ones on a linear axis.
    private const double LinearRange = 30;

    private readonly SeriesTable<SortedDictionary<int, (double Sum, double Count)>> _table = new(unit, reporter);
    private readonly MissingReferences _missing = new();

    public static bool IsMeasurement(PSObject input) =>
        input.Properties["Mae"] is not null && input.Properties["Target"] is not null;

    public void Add(PSObject input, string? series)
    {
        if (PredictionRow.Fits(input))
        {
            PredictionRow row = PredictionRow.From(input);
            if (_missing.ReferenceOf(row) is { } reference)
            {
                Add(row.Target, row.Unit, series ?? row.Model, row.AtomCount, Math.Abs(row.Value - reference), 1);
            }
        }
        else if (PredictionRow.Number(input, "Mae") is { } mae)
        {
            Add(
                PredictionRow.Text(input, "Target") ?? "",
                PredictionRow.Text(input, "Unit"),
                series ?? PredictionRow.Text(input, "Model"),
                (int?)PredictionRow.Number(input, "AtomCount"),
                mae,
                Math.Max(1, PredictionRow.Number(input, "Count") ?? 1)
            );
        }
        else
        {
            throw new QdfException(PlotErrors.InvalidPlotInput, "A row has an empty Mae.");
        }
    }

    public IEnumerable<Plot> Panels()
    {
        var targets = _table.Targets(MissingReferences.NoneAtAll);
        _missing.Warn(reporter);
        foreach (var (target, targetUnit, series) in targets)
        {
            Plot plot = Panel.Create(target, "Atoms in the molecule", Panel.WithUnit("MAE", targetUnit));
            double[] errors = [.. series.SelectMany(entry => entry.Data.Values.Select(size => size.Sum / size.Count))];
            bool logarithmic = errors.Min() > 0 && errors.Max() > LinearRange * errors.Min();
            foreach (var (index, name, sizes) in series)
            {
                IEnumerable<double> maes = sizes.Values.Select(size => size.Sum / size.Count);
                Panel.AddSeries(
                    plot,
                    index,
                    name,
                    [.. sizes.Keys.Select(atoms => (double)atoms)],
                    [.. logarithmic ? maes.Select(Math.Log10) : maes]
                );
            }

            Panel.CountAlongX(plot);
            if (logarithmic)
            {
                Panel.LogarithmicY(plot);
            }
            else
            {
                plot.Axes.AutoScale();
                plot.Axes.SetLimitsY(0, errors.Max() > 0 ? 1.1 * errors.Max() : 1);
            }

            // The largest errors may lie at either end, so no corner is safe for the legend.
            plot.ShowLegend(Edge.Bottom);
            yield return plot;
        }
    }

    private void Add(string target, string? givenUnit, string? series, int? atoms, double mae, double count)
    {
        int size = atoms
            ?? throw new QdfException(
                PlotErrors.InvalidPlotInput,
                "The input has no AtomCount. Measure it with Measure-QdfPrediction -ByAtomCount."
            );
        var (sizes, factor) = _table.Find(target, givenUnit, series ?? target);
        (double Sum, double Count) before = sizes.GetValueOrDefault(size);
        sizes[size] = (before.Sum + (factor * mae * count), before.Count + count);
    }
}
