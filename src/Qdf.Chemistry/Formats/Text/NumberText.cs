using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>Numbers as programs and people write them, whatever the current culture.</summary>
internal static partial class NumberText
{
    private const int LongestNumber = 128;

    private static readonly SearchValues<char> DigitsAndSpaces = SearchValues.Create("0123456789 \t\u00A0");
    private static readonly SearchValues<char> OtherSpellings = SearchValues.Create("Dd*\u2212,Ff");

    public static bool TryInteger(ReadOnlySpan<char> text, out int value) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out value);

    public static int? Integer(ReadOnlySpan<char> text) => TryInteger(text, out int value) ? value : null;

    /// <summary>NaN for text that is no number. A comma is a decimal mark.</summary>
    public static double OrNaN(ReadOnlySpan<char> text) =>
        TryParse(text, out double value, decimalComma: true) ? value : double.NaN;

    public static bool IsNumber(ReadOnlySpan<char> text) => TryParse(text, out _, decimalComma: true);

    public static bool IsDigits(ReadOnlySpan<char> text) => !text.IsEmpty && !text.ContainsAnyExceptInRange('0', '9');

    public static bool IsWholeNumbers(ReadOnlySpan<char> line) => !line.ContainsAnyExcept(DigitsAndSpaces);

    /// <summary>Also reads 1.0D-3, 1.0*^-3 and a typeset minus. The value may be NaN or infinite.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value, bool decimalComma = false)
    {
        if (
            TryPlain(text, out value)
            || double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
        )
        {
            return true;
        }

        if (text.Length > LongestNumber || !text.ContainsAny(OtherSpellings))
        {
            return false;
        }

        string plain = text.ToString().ToLowerInvariant().Replace("*^", "e").Replace('d', 'e').Replace('\u2212', '-');
        plain = plain.TrimStart('+', '-') == "inf" ? "Infinity" : plain.Replace(',', decimalComma ? '.' : ',');
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }

    /// <summary>The numbers of a list such as "1 2 3" or [[1, 2], [3, 4]], or null if anything else is in it.</summary>
    public static double[]? ParseList(ReadOnlySpan<char> text)
    {
        var values = new List<double>();
        text = text.StartsWith("_JSON") ? text[5..] : text;
        foreach (Range part in text.SplitAny(" \t\u00A0,[]"))
        {
            if (TryParse(text[part], out double value))
            {
                values.Add(value);
            }
            else if (!text[part].IsEmpty)
            {
                return null;
            }
        }

        return [.. values];
    }

    /// <summary>The shortest digits that read back as the same number.</summary>
    public static string Write(double value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Write(IEnumerable<double> values) => string.Join(' ', values.Select(Write));

    public static string Invariant(object? value) => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";

    /// <summary>Takes a decimal comma unless it could separate thousands, as in 1,234.</summary>
    public static bool TryParseLabel(ReadOnlySpan<char> text, out double value) =>
        TryParse(text, out value, decimalComma: text.Contains(',') && !CouldBeThousands(text));

    public static bool CouldBeThousands(ReadOnlySpan<char> text) => Thousands().IsMatch(text);

    /// <summary>Whether the text is one of the usual ways to say that there is no value.</summary>
    public static bool IsMissing(ReadOnlySpan<char> text) => Missing().IsMatch(text);

    // Up to 15 digits and a power of ten are both exact, so their quotient is rounded as the parser would round it.
    private static bool TryPlain(ReadOnlySpan<char> text, out double value)
    {
        (long digits, long divisor, int sign) = (0, 0, text is ['-', ..] ? 1 : 0);
        int i = sign;
        for (; i < text.Length && (char.IsAsciiDigit(text[i]) || (text[i] == '.' && divisor == 0)); i++)
        {
            (digits, divisor) = text[i] == '.' ? (digits, 1) : ((10 * digits) + text[i] - '0', 10 * divisor);
        }

        value = (1 - (2 * sign)) * ((double)digits / divisor);
        return i == text.Length && divisor > 1 && i - sign <= 16;
    }

    [GeneratedRegex(@"^[-+\u2212]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"^(|-+|\?|#?n/?a|n\.[ad]\.|null|none)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Missing();
}
