using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>Numbers as spreadsheets show them: with either decimal mark, grouped digits, or a unit.</summary>
internal static partial class CellNumbers
{
    public static bool IsNumber(string cell) => NumberText.TryParse(Plain(cell, out _), out _, decimalComma: true);

    /// <summary>Whether the cell has a number with something about it, as in (10.1) or -10.1 ± 0.2.</summary>
    public static bool IsDecorated(string cell) => Decorated().IsMatch(cell) && !IsNumber(cell);

    /// <summary>
    /// The decimal mark that the cells prove, or null if they prove none. 1,234 proves nothing. Both marks give a
    /// point.
    /// </summary>
    public static char? DecimalMark(IEnumerable<string> cells)
    {
        char? found = null;
        foreach (string cell in cells)
        {
            ReadOnlySpan<char> number = Plain(cell, out _);
            if (
                number.LastIndexOfAny('.', ',') is >= 0 and int mark
                && !NumberText.CouldBeThousands(number)
                && IsNumber(cell)
            )
            {
                found = number[mark];
                if (found == '.')
                {
                    break;
                }
            }
        }

        return found;
    }

    /// <summary>Why the cell is not a usable number, or null if it is one.</summary>
    public static string? Parse(string cell, string label, char decimalMark, out double value, out string? unit)
    {
        ReadOnlySpan<char> number = Plain(cell, out unit, label);
        if (!NumberText.TryParse(number, out value, decimalComma: true) || !double.IsFinite(value))
        {
            return "is not a finite number";
        }

        return NumberText.CouldBeThousands(LabelHeading.SplitQuantity(cell, out _)) && !number.Contains(decimalMark)
            ? "could have decimals or thousands. Save the file with one decimal mark and no digit grouping"
            : null;
    }

    private static ReadOnlySpan<char> Plain(string cell, out string? unit, string label = "")
    {
        ReadOnlySpan<char> number = LabelHeading.SplitQuantity(cell, out unit, label);
        if (
            number.Length > 5
            && !NumberText.TryParse(number, out _, decimalComma: true)
            && Grouped().Match(number.ToString()) is { Success: true } match
        )
        {
            return match.Value.Replace(match.Groups["group"].Value, "", StringComparison.Ordinal);
        }

        return number;
    }

    [GeneratedRegex(@"^[(\[<>~\u2248]?\s*[-+\u2212]?[0-9]+([.,][0-9]+(?![.,0-9])|\s*(\u00B1|\+/?-|[()\]]))")]
    private static partial Regex Decorated();

    [GeneratedRegex(
        @"^[-+\u2212]?[0-9]{1,3}(?<group>[., '\u00A0\u202F\u2019])[0-9]{3}(\k<group>[0-9]{3})*((?!\k<group>)[.,][0-9]+)?$"
    )]
    private static partial Regex Grouped();
}
