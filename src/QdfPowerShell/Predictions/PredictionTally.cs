using Qdf.Chemistry;

namespace QdfPowerShell.Predictions;

/// <summary>Sums errors up by target, and by atom count if asked, without keeping the predictions.</summary>
internal sealed class PredictionTally(string? unit, bool byAtomCount, IReporter reporter)
{
    private const int AllSizes = 0;

    private readonly TargetUnits _units = new(unit, reporter);
    private readonly MissingReferences _missing = new();
    private readonly OrderedDictionary<string, Tally> _targets = new(StringComparer.OrdinalIgnoreCase);

    public void Add(PredictionRow row)
    {
        if (_missing.ReferenceOf(row) is not { } reference)
        {
            return;
        }

        (string? settled, double factor) = _units.Convert(row.Target, row.Unit);
        if (!_targets.TryGetValue(row.Target, out Tally? tally))
        {
            _targets[row.Target] = tally = new Tally(settled, [], []);
        }

        int size = byAtomCount
            ? row.AtomCount
                ?? throw new QdfException(
                    PredictionErrors.NotAPrediction,
                    "-ByAtomCount needs predictions that have an AtomCount."
                )
            : AllSizes;
        if (!tally.Sizes.TryGetValue(size, out ErrorSum? sum))
        {
            tally.Sizes[size] = sum = new ErrorSum();
        }

        sum.Add(factor * (row.Value - reference), factor * row.Uncertainty);
        if (row is { ForceMae: { } mae, ForceRmse: { } rmse, AtomCount: { } atoms })
        {
            sum.AddForces(factor * mae, factor * rmse, atoms);
        }

        if (row.Model is not null)
        {
            tally.Models.Add(row.Model);
        }
    }

    public IEnumerable<QdfMeasurement> Measurements() =>
        from target in _targets
        from size in target.Value.Sizes.OrderBy(entry => entry.Key)
        let sum = size.Value
        let models = string.Join(", ", target.Value.Models)
        select new QdfMeasurement(
            target.Key,
            byAtomCount ? size.Key : null,
            sum.Count,
            sum.Mae,
            sum.Rmse,
            sum.Max,
            sum.Mean,
            target.Value.Unit,
            models
        )
        {
            Coverage = sum.Coverage,
            ForceMae = sum.ForceMae,
            ForceRmse = sum.ForceRmse,
        };

    public void ReportMissing()
    {
        foreach (string target in _missing.Targets)
        {
            if (_targets.ContainsKey(target))
            {
                _missing.Warn(reporter, target);
            }
            else
            {
                reporter.Fail(
                    new QdfException(
                        PredictionErrors.ReferenceNotFound,
                        $"No prediction of {target} has a reference. {MissingReferences.Advice}"
                    )
                );
            }
        }
    }

    private sealed record Tally(string? Unit, Dictionary<int, ErrorSum> Sizes, HashSet<string> Models);
}
