using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace Qdf.Chemistry.Formats;

/// <summary>Writes CSV that reads the same in every culture, and in which text stays text.</summary>
public static class CsvText
{
    // A spreadsheet in another locale may split at semicolons or tabs.
    internal static readonly CsvConfiguration Style = new(CultureInfo.InvariantCulture)
    {
        NewLine = "\n",
        ShouldQuote = cell => cell.Field is { } text && (text.Any(",;\"\r\n\t".Contains) || text != text.Trim()),
    };

    /// <summary>Quotes where needed, and puts an apostrophe before what a spreadsheet would run as a formula.</summary>
    public static string Cell(string? text) => Row([text]);

    /// <summary>One line, without its ending. Numbers keep every digit, and null is an empty cell.</summary>
    public static string Row(params IEnumerable<object?> values)
    {
        var line = new StringWriter();
        using var csv = new CsvWriter(line, Style);
        values.Select(Unquoted).ToList().ForEach(csv.WriteField);
        csv.Flush();
        return line.ToString();
    }

    internal static string Unquoted(object? value) =>
        value is not IFormattable && IsFormula($"{value}") ? $"'{value}" : NumberText.Invariant(value);

    internal static bool IsFormula(string text) => text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
}
