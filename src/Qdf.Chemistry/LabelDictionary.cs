using System.Collections.Immutable;
using System.Collections.ObjectModel;
using System.Globalization;

namespace Qdf.Chemistry;

/// <summary>
/// Values by label name, in any letter case. Its text shows the values, which is what Export-Csv writes.
/// </summary>
internal sealed class LabelDictionary<T>(Dictionary<string, T> values) : ReadOnlyDictionary<string, T>(values)
{
    public override string ToString() =>
        string.Join(
            "; ",
            this.Select(entry =>
                entry.Value is ImmutableArray<double>
                    ? entry.Key
                    : string.Create(CultureInfo.InvariantCulture, $"{entry.Key}={entry.Value}")
            )
        );
}

internal static class LabelDictionary
{
    public static readonly LabelDictionary<double> NoValues = Of<double>([]);
    public static readonly LabelDictionary<string> NoUnits = Of<string>([]);
    public static readonly LabelDictionary<string> NoTexts = NoUnits;
    public static readonly LabelDictionary<ImmutableArray<double>> NoArrays = Of<ImmutableArray<double>>([]);

    public static LabelDictionary<T> Of<T>(IEnumerable<KeyValuePair<string, T>> entries) =>
        new(new Dictionary<string, T>(entries, StringComparer.OrdinalIgnoreCase));

    /// <summary>
    /// Gives <paramref name="previous"/> again when it has the same entries, so that molecules share their units.
    /// </summary>
    public static IReadOnlyDictionary<string, string> Share(
        Dictionary<string, string> units,
        IReadOnlyDictionary<string, string> previous
    )
    {
        bool same = units.Count == previous.Count;
        foreach ((string name, string unit) in units)
        {
            same = same && previous.TryGetValue(name, out string? before) && before == unit;
        }

        return same ? previous : Of(units);
    }
}
