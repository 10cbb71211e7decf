using System.Globalization;
using System.Text.RegularExpressions;

namespace Qdf.Learning.Settings;

/// <summary>
/// Reads a length of time. TimeSpan.Parse will not do: it takes 30 for 30 days, and 48:00:00 for 48 days.
/// </summary>
internal static partial class Durations
{
    /// <summary>
    /// Reads [days.]hours:minutes:seconds, or a number with s, m, h or d. Null for other text and for zero.
    /// </summary>
    public static TimeSpan? Parse(string text)
    {
        GroupCollection parts = Pattern().Match(text).Groups;
        decimal Part(string name) =>
            parts[name].Success ? decimal.Parse(parts[name].ValueSpan, CultureInfo.InvariantCulture) : 0;
        int unit = parts["unit"].Value.ToUpperInvariant() switch
        {
            "D" => 86_400,
            "H" => 3600,
            "M" or "MIN" => 60,
            _ => 1,
        };
        decimal seconds =
            (Part("amount") * unit)
            + (Part("days") * 86_400)
            + (Part("hours") * 3600)
            + (Part("minutes") * 60)
            + Part("seconds");
        return seconds > 0 ? TimeSpan.FromTicks((long)(seconds * TimeSpan.TicksPerSecond)) : null;
    }

    [GeneratedRegex(
        @"^(((?<days>[0-9]{1,7})[.-])?(?<hours>[0-9]{1,5})"
            + @":(?<minutes>[0-5][0-9]):(?<seconds>[0-5][0-9](\.[0-9]{1,7})?)"
            + @"|(?<amount>[0-9]{1,6}(\.[0-9]{1,7})?) ?(?<unit>[smhd]|min))$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Pattern();
}
