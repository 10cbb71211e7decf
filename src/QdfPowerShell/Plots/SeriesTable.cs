using Qdf.Chemistry;
using QdfPowerShell.Predictions;

namespace QdfPowerShell.Plots;

/// <summary>
/// Data by target and series, in order of arrival. A target is a panel, with one unit; a series has one colour in all
/// panels.
/// </summary>
internal sealed class SeriesTable<T>(string? unit, IReporter reporter)
    where T : new()
{
    private readonly TargetUnits _units = new(unit, reporter);
    private readonly OrderedDictionary<string, (string? Unit, OrderedDictionary<string, T> Series)> _targets = new(
        StringComparer.OrdinalIgnoreCase
    );
    private readonly List<string> _series = [];

    /// <summary>The data to add to, and what to multiply values in <paramref name="givenUnit"/> by.</summary>
    public (T Data, double Factor) Find(string target, string? givenUnit, string series)
    {
        (string? settled, double factor) = _units.Convert(target, givenUnit);
        if (!_targets.TryGetValue(target, out var panel))
        {
            _targets[target] = panel = (settled, []);
        }

        if (!panel.Series.TryGetValue(series, out T? data))
        {
            panel.Series[series] = data = new T();
            if (!Has(series))
            {
                _series.Add(series);
            }
        }

        return (data, factor);
    }

    public bool Has(string series) => _series.Contains(series);

    public IEnumerable<(string Target, string? Unit, IEnumerable<(int Index, string Name, T Data)> Series)> Targets(
        string whyEmpty
    ) =>
        _targets.Count > 0
            ? _targets.Select(panel =>
                (
                    panel.Key,
                    panel.Value.Unit,
                    panel.Value.Series.Select(series => (_series.IndexOf(series.Key), series.Key, series.Value))
                )
            )
            : throw new QdfException(PlotErrors.NothingToPlot, whyEmpty);
}
