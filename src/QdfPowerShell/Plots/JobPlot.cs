using System.Management.Automation;
using Qdf.Chemistry;
using QdfPowerShell.Predictions;
using ScottPlot;

namespace QdfPowerShell.Plots;

/// <summary>Collects the results of one kind of job, by series, and settles the unit of their energies.</summary>
/// <typeparam name="TResult">What the job gives.</typeparam>
/// <typeparam name="TRow">What is kept of each, which is no structure: a trajectory may be long.</typeparam>
internal abstract class JobPlot<TResult, TRow>(string? unit, IReporter reporter) : IPlotContent
    where TResult : QdfMolecule
{
    // A longer legend would leave no room for the plot.
    private const int MostInLegend = 12;

    private readonly TargetUnits _units = new(unit, reporter);
    private readonly OrderedDictionary<(string Name, double Run), List<TRow>> _series = [];
    private string? _unit;

    /// <summary>Series of one name, such as replicas, are told apart by a number.</summary>
    protected IEnumerable<(int Index, string Name, List<TRow> Rows)> Series =>
        _series.Select(
            (series, n) =>
                (
                    n,
                    _series.Keys.Count(key => key.Name == series.Key.Name) > 1
                        ? $"{series.Key.Name} ({n + 1})"
                        : series.Key.Name,
                    series.Value
                )
        );

    public void Add(PSObject input, string? series)
    {
        var result = (TResult)input.BaseObject;
        (string, double) key = (series ?? result.Id, RunOf(result));
        _series.TryAdd(key, []);
        _series[key].Add(RowOf(result));
    }

    public abstract IEnumerable<Plot> Panels();

    protected abstract TRow RowOf(TResult result);

    /// <summary>Differs for results of one id that are not one series.</summary>
    protected abstract double RunOf(TResult result);

    protected double InUnit(double energy, string? given)
    {
        (_unit, double factor) = _units.Convert("Energy", given);
        return factor * energy;
    }

    protected string WithUnit(string quantity) => Panel.WithUnit(quantity, _unit);

    /// <summary>One series names the panel, and several get a legend.</summary>
    protected Plot Create(string title, string x, string y)
    {
        Plot plot = Panel.Create(_series.Count == 1 ? $"{title} of {_series.GetAt(0).Key.Name}" : title, x, y);
        plot.Axes.Left.MinimumSize = 60;
        plot.HideLegend();
        if (_series.Count is > 1 and <= MostInLegend)
        {
            plot.ShowLegend(Edge.Bottom);
        }

        return plot;
    }
}
