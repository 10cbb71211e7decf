using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>A label's name and the unit that is written with it, as in "energy (eV)".</summary>
/// <param name="Unit">What looks like a unit and is not understood is kept, so that nothing can relabel it.</param>
internal sealed partial record LabelHeading(string Name, string? Unit)
{
    private const int Longest = 200;

    /// <summary>Brackets that hold no unit, as in "energy (DFT)", stay in the name. So does a suffix: e_eV.</summary>
    public static LabelHeading Parse(string heading) =>
        heading.Length > Longest
            ? new LabelHeading(heading, null)
            : InBrackets(heading) ?? AfterSlash(heading) ?? new(heading, AmongWords(heading, heading, skip: 1));

    /// <summary>Takes the unit off a value such as "-1.5 eV" or "-1.5eV".</summary>
    public static ReadOnlySpan<char> SplitQuantity(ReadOnlySpan<char> text, out string? unit, string label = "")
    {
        unit = null;
        if (text.Length > Longest || NumberText.TryParse(text, out _) || !Quantity().IsMatch(text))
        {
            return text;
        }

        Match match = Quantity().Match(text.ToString());
        unit = UnitText.FindOrKeep(match.Groups["unit"].Value, label);
        return unit is null ? text : match.Groups["number"].ValueSpan;
    }

    private static LabelHeading? InBrackets(string heading) =>
        Brackets().Matches(heading).Select(group => InBrackets(heading, group)).LastOrDefault(found => found != null);

    private static LabelHeading? InBrackets(string heading, Match group)
    {
        string inside = group.Value[1..^1].Trim();
        string before = heading[..group.Index].TrimEnd(' ', '_');
        string after = heading[(group.Index + group.Length)..];

        // What else the brackets say may be all that tells two columns apart.
        string[] parts = inside.Split([',', ';'], StringSplitOptions.TrimEntries);
        string[] units = Array.FindAll(parts, part => UnitText.Find(part, before) is not null);
        string rest =
            $"{group.Value[0]}{string.Join(", ", parts.Where(part => !units.Contains(part)))}{group.Value[^1]}";
        return before == "" ? null
            : UnitText.Find(inside, before) is { } whole ? new(before + after, whole)
            : units is [var only] ? new($"{before} {rest}{after}", UnitText.Find(only, before))
            : AmongWords(inside, before, skip: 0) is { } among ? new(heading, among)
            : null;
    }

    private static LabelHeading? AfterSlash(string heading) =>
        heading.Split('/', 2) is [not "" and var name, var text] && UnitText.Find(text.Trim(), heading) is { } unit
            ? new LabelHeading(name.TrimEnd(), unit)
            : null;

    // The longest run of words that is a unit. Away from the end, short words such as "ha" may mean something else.
    private static string? AmongWords(string text, string label, int skip)
    {
        Match[] words = [.. Word().Matches(text).AsEnumerable()];
        for (int first = skip; first < words.Length; first++)
        {
            for (int last = words.Length - 1; last >= first; last--)
            {
                string run = text[words[first].Index..(words[last].Index + words[last].Length)];
                string? unit = UnitText.Find(run, label);
                if (unit is not null && (last == words.Length - 1 || IsUnmistakable(run, words[last + 1].Value)))
                {
                    bool scaled = first > 0 && Scale().IsMatch(words[first - 1].Value);
                    return scaled || words.Skip(last + 1).Any(IsDivisor)
                        ? text[words[Math.Max(first - 1, 0)].Index..]
                        : unit;
                }
            }
        }

        return skip < words.Length && text[words[skip].Index..] is var rest && UnitText.IsUnclear(rest) ? rest : null;
    }

    private static bool IsDivisor(Match word) => word.Value is "per" or ['/', ..] or [.., '-', '1'];

    private static bool IsUnmistakable(string run, string next) =>
        (run is "eV" or "meV" || run.Length > 3) && !Same(next, "Fock") && UnitText.IsUnclear($"? {run}");

    [GeneratedRegex(@"\((?>[^()]|\([^()]*\))*\)|\[[^\[\]]*\]|\uFF08[^\uFF08\uFF09]*\uFF09")]
    private static partial Regex Brackets();

    [GeneratedRegex(@"[^\s_,;:]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"(?i)^([x\u00D7*]?10+(\^?-?[0-9]+)?|1e-?[0-9]+|milli|micro|kilo)$")]
    private static partial Regex Scale();

    [GeneratedRegex(
        @"^(?<number>[-+\u2212]?[0-9.,]*[0-9.]([eEdD][-+]?[0-9]+)?)"
            + @"\s*[(\[]?(?<unit>[\p{L}-[eEdD]][^\[\]]*?|[eEdD][^-+0-9].*?|1/cm)[)\]]?$"
    )]
    private static partial Regex Quantity();
}
