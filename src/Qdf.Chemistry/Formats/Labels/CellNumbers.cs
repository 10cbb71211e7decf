using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>Numbers as spreadsheets show them: with either decimal mark, grouped digits, or a unit.</summary>
internal static partial class CellNumbers
{
    public static bool IsNumber(string cell) => NumberText.IsNumber(Plain(cell, out _));

    /// <summary>Whether the cell has a number with something about it, as in (10.1) or -10.1 ± 0.2.</summary>
    public static bool IsDecorated(string cell) => Decorated().IsMatch(cell) && !IsNumber(cell);

    /// <summary>The decimal mark that the cells prove, if any. 1,234 proves nothing, and a point wins.</summary>
    public static char? DecimalMark(IEnumerable<string> cells)
    {
        static bool Proves(ReadOnlySpan<char> number, char mark) =>
            number.Contains(mark) && !NumberText.CouldBeThousands(number) && NumberText.IsNumber(number);
        bool IsProven(char mark) => cells.Any(cell => Proves(Plain(cell, out _), mark));
        return IsProven('.') ? '.'
            : IsProven(',') ? ','
            : null;
    }

    /// <summary>Why the cell is not a usable number, or null if it is one.</summary>
    public static string? Parse(string cell, string label, char decimalMark, out double value, out string? unit)
    {
        ReadOnlySpan<char> number = Plain(cell, out unit, label);
        bool unclear = NumberText.CouldBeThousands(LabelHeading.SplitQuantity(cell, out _));
        return !double.IsFinite(value = NumberText.OrNaN(number)) ? "is not a finite number"
            : !unclear || number.Contains(decimalMark) ? null
            : "could have decimals or thousands. Save the file with one decimal mark and no digit grouping";
    }

    private static ReadOnlySpan<char> Plain(string cell, out string? unit, string label = "")
    {
        ReadOnlySpan<char> number = LabelHeading.SplitQuantity(cell, out unit, label);
        Match grouped = number.Length > 5 && !NumberText.IsNumber(number) ? Grouped().Match($"{number}") : Match.Empty;
        return grouped.Success ? grouped.Value.Replace(grouped.Groups[1].Value, "") : number;
    }

    [GeneratedRegex(@"^[(\[<>~\u2248]?\s*[-+\u2212]?[0-9]+([.,][0-9]+(?![.,0-9])|\s*(\u00B1|\+/?-|[()\]]))")]
    private static partial Regex Decorated();

    [GeneratedRegex(@"^[-+\u2212]?\d{1,3}([., '\u00A0\u202F\u2019])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?$")]
    private static partial Regex Grouped();
}
