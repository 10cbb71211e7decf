using System.Collections.Immutable;
using System.Collections.ObjectModel;
using System.Globalization;

namespace Qdf.Chemistry;

/// <summary>
/// Values by label name, in any letter case. Its text shows the values, which is what Export-Csv writes.
/// </summary>
internal sealed class LabelDictionary<T>(IDictionary<string, T> values) : ReadOnlyDictionary<string, T>(values)
{
    public static readonly LabelDictionary<T> None = LabelDictionary.Of<T>([]);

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

    public static LabelDictionary<T> Of<T>(IEnumerable<KeyValuePair<string, T>> entries) => new(New(entries));

    /// <summary>One that can be changed.</summary>
    public static Dictionary<string, T> New<T>(IEnumerable<KeyValuePair<string, T>> entries) =>
        new(entries, StringComparer.OrdinalIgnoreCase);

    public static Dictionary<string, T> New<T>() => new(StringComparer.OrdinalIgnoreCase);

    public static void SetIfAny(this Dictionary<string, string> texts, string name, string? text)
    {
        if (text is not null)
        {
            texts[name] = text;
        }
    }
}
