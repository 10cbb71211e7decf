using Qdf.Chemistry;

namespace QdfPowerShell.Predictions;

/// <summary>Counts the predictions that have nothing to be compared with, so that none is left out silently.</summary>
internal sealed class MissingReferences
{
    public const string Advice =
        "A reference is a label of the molecule with the target's name, in a unit that converts into the model's.";
    public const string NoneAtAll = $"No prediction has a reference. {Advice}";

    private readonly OrderedDictionary<string, long> _counts = new(StringComparer.OrdinalIgnoreCase);

    public IEnumerable<string> Targets => _counts.Keys;

    public double? ReferenceOf(PredictionRow row)
    {
        if (row.Reference is null)
        {
            _counts[row.Target] = _counts.GetValueOrDefault(row.Target) + 1;
        }

        return row.Reference;
    }

    public void Warn(IReporter reporter)
    {
        foreach (string target in Targets)
        {
            Warn(reporter, target);
        }
    }

    public void Warn(IReporter reporter, string target) =>
        reporter.Warn($"Left out for lack of a reference: {_counts[target]} of the predictions of {target}.");
}
