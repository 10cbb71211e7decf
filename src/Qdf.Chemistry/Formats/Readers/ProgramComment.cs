using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>XYZ comment lines in which a program has put the energy in a way of its own.</summary>
internal static partial class ProgramComment
{
    private const string Number = @"(?<value>[-+]?[0-9]+\.[0-9]+([eEdD][-+]?[0-9]+)?)(?!\S)";

    /// <summary>Adds the energy if there is one, and returns what is left to serve as a title.</summary>
    public static ReadOnlySpan<char> TakeEnergy(ReadOnlySpan<char> comment, MoleculeDraft draft)
    {
        string text = comment.Contains('.') ? comment.ToString() : "";
        Match match = Announced().Match(text) is { Success: true } announced ? announced : Leading().Match(text);
        if (!match.Success)
        {
            return comment;
        }

        bool isProgram = InHartree().IsMatch(text);
        string? unit = UnitAfter(comment[(match.Index + match.Length)..], "") ?? (isProgram ? "Hartree" : null);
        string name = match.Groups["word"].Success || unit is not null ? MoleculeDraft.Energy : TextLabels.Unnamed;
        draft.Labels.Add(name, NumberText.OrNaN(match.Groups["value"].ValueSpan), unit);
        return isProgram ? [] : comment[..match.Index].TrimEnd(" \t,;");
    }

    /// <summary>The unit that up to three words after a value make, if they do.</summary>
    public static string? UnitAfter(ReadOnlySpan<char> text, string label)
    {
        string[] words = WordsOf(text[..Math.Min(text.Length, 40)]);
        string Run(int count) => string.Join(' ', words.Take(count)).Trim('(', ')', '[', ']', ',', ';');
        return UnitText.Find(Run(3), label) ?? UnitText.Find(Run(2), label) ?? UnitText.FindOrKeep(Run(1), label);
    }

    [GeneratedRegex(@"(?<!\S)(?<word>E|(?i:((total|scf) )?energy|scf done))(\s*:\s*|\s+)" + Number)]
    private static partial Regex Announced();

    // A positive number before other words may as well be a time or a distance.
    [GeneratedRegex(@"^(?=-)" + Number + @"(?!\s+[-+]?[0-9.]+(\s|$))")]
    private static partial Regex Leading();

    // xtb, ORCA, ORCA's GOAT, and TeraChem.
    [GeneratedRegex(@"\sxtb: |^Coordinates from ORCA-job|^\S+\s+converged=|by TeraChem")]
    private static partial Regex InHartree();
}
