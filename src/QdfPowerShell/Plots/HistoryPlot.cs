using System.Management.Automation;
using Qdf.Chemistry;
using QdfPowerShell.Predictions;
using ScottPlot;

namespace QdfPowerShell.Plots;

/// <summary>Rows that have an Epoch, such as those of history.csv, with a panel for each other column.</summary>
/// <param name="seriesColumn">The column that names a row's series, and so gets no panel.</param>
internal sealed class HistoryPlot(string? seriesColumn, IReporter reporter) : IPlotContent
{
    private const string Epoch = "Epoch";

    private readonly SeriesTable<List<(double Epoch, double Value)>> _table = new(null, reporter);

    public static bool Fits(PSObject input) => input.Properties[Epoch] is not null;

    public void Add(PSObject input, string? series)
    {
        double epoch = PredictionRow.Number(input, Epoch)
            ?? throw new QdfException(PlotErrors.InvalidPlotInput, "A row has an empty Epoch.");
        IEnumerable<string> columns = input
            .Properties.Where(property => property.Value is IConvertible or PSObject { BaseObject: IConvertible })
            .Select(property => property.Name)
            .Except([Epoch, seriesColumn ?? Epoch], StringComparer.OrdinalIgnoreCase);
        foreach (string column in columns)
        {
            if (PredictionRow.Number(input, column) is { } value)
            {
                _table.Find(column, null, series ?? "").Data.Add((epoch, value));
            }
        }
    }

    public IEnumerable<Plot> Panels()
    {
        foreach (var (column, _, series) in _table.Targets("The rows have no number beside their Epoch."))
        {
            Plot plot = Panel.Create(column, Epoch, "");
            bool logarithmic = series.All(entry => entry.Data.TrueForAll(point => point.Value > 0));
            foreach (var (index, name, points) in series)
            {
                double[] values = [.. points.Select(point => logarithmic ? Math.Log10(point.Value) : point.Value)];
                Panel.AddSeries(plot, index, name, [.. points.Select(point => point.Epoch)], values);
            }

            Panel.CountAlongX(plot);
            if (logarithmic)
            {
                Panel.LogarithmicY(plot);
            }

            plot.ShowLegend(ScottPlot.Alignment.UpperRight);
            yield return plot;
        }
    }
}
