using System.Buffers;
using System.Globalization;

namespace Qdf.Chemistry.Formats;

/// <summary>Writes CSV that reads the same in every culture, and in which text stays text.</summary>
public static class CsvText
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\r\n\t");

    /// <summary>Quotes where needed, and puts an apostrophe before what a spreadsheet would run as a formula.</summary>
    public static string Cell(string? text)
    {
        text ??= "";
        if (text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..])
        {
            text = $"'{text}";
        }

        return text.AsSpan().ContainsAny(NeedQuotes) || text != text.Trim()
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }

    /// <summary>One line, without its ending. Numbers keep every digit, and null is an empty cell.</summary>
    public static string Row(params IEnumerable<object?> values) =>
        string.Join(
            ',',
            values.Select(value =>
                value switch
                {
                    IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
                    _ => Cell(value?.ToString()),
                }
            )
        );
}
