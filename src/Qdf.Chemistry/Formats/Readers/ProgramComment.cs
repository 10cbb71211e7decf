using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>XYZ comment lines in which a program has put the energy in a way of its own.</summary>
internal static partial class ProgramComment
{
    private const string Number = @"(?<value>[-+]?[0-9]+\.[0-9]+([eEdD][-+]?[0-9]+)?)(?!\S)";

    /// <summary>Adds the energy if there is one, and returns what is left to serve as a title.</summary>
    public static ReadOnlySpan<char> TakeEnergy(ReadOnlySpan<char> comment, MoleculeDraft draft, long line)
    {
        if (!comment.Contains('.'))
        {
            return comment;
        }

        string text = comment.ToString();
        Match match = Announced().Match(text) is { Success: true } announced ? announced : Leading().Match(text);
        if (!match.Success || !NumberText.TryParse(match.Groups["value"].ValueSpan, out double value))
        {
            return comment;
        }

        string? unit = UnitAfter(text.AsSpan(match.Index + match.Length), "")
            ?? (InHartree().IsMatch(text) ? EnergyUnits.Hartree : null);
        draft.Labels.Offer(
            match.Groups["word"].Success || unit is not null ? MoleculeDraft.Energy : TextLabels.Unnamed,
            value,
            unit,
            line
        );
        return InHartree().IsMatch(text) ? [] : comment[..match.Index].TrimEnd(" \t,;");
    }

    /// <summary>The unit that the words after a value start with, if they do.</summary>
    public static string? UnitAfter(ReadOnlySpan<char> words, string label)
    {
        const int Longest = 40;
        string[] first =
        [
            .. words[..Math.Min(words.Length, Longest)]
                .ToString()
                .Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries)
                .Take(3),
        ];
        string[] runs =
        [
            .. Enumerable
                .Range(1, first.Length)
                .Reverse()
                .Select(count => string.Join(' ', first[..count]).Trim("()[],;".ToCharArray())),
        ];
        return runs.Select(run => UnitText.Find(run, label)).FirstOrDefault(unit => unit is not null)
            ?? (runs is [.., var word] && UnitText.IsUnclear(word) ? word : null);
    }

    [GeneratedRegex(
        @"(?<!\S)(?<word>E|(?i:((total|scf) )?energy|scf done))(\s*:\s*|\s+)" + Number,
        RegexOptions.CultureInvariant
    )]
    private static partial Regex Announced();

    // A positive number before other words may as well be a time or a distance.
    [GeneratedRegex(@"^(?=-)" + Number + @"(?!\s+[-+]?[0-9.]+(\s|$))")]
    private static partial Regex Leading();

    // xtb, ORCA, ORCA's GOAT, and TeraChem.
    [GeneratedRegex(@"\sxtb: |^Coordinates from ORCA-job|^\S+\s+converged=|by TeraChem")]
    private static partial Regex InHartree();
}
