using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>Turbomole's coord file, which xtb and CREST use too.</summary>
internal static partial class TurbomoleReader
{
    public static bool Fits(SourceFile file) => Coordinates().IsMatch(file.Start);

    public static IEnumerable<QdfMolecule> Read(SourceFile file)
    {
        string text = file.ReadText();
        long LineOf(Capture place) => text.AsSpan(0, place.Index).Count('\n') + 1;
        if (Periodic().Match(text) is { Success: true } cell)
        {
            throw file.Error(PeriodicCell, "Cells are not read from this format. Use 'ase convert'.", LineOf(cell));
        }

        Match block = Holds(text, "$end")
            ? Coordinates().Match(text)
            : throw file.Error(TruncatedRecord, "The file ends before its $end.");
        var draft = new MoleculeDraft(file, LineOf(block))
        {
            LengthUnit = Holds(block.Groups["unit"].Value, "ang") ? LengthUnit.Angstrom : LengthUnit.Bohr,
            Charge = NumberText.Integer(Charge().Match(text).Groups["value"].Value),
            Multiplicity = NumberText.Integer(Unpaired().Match(text).Groups["value"].Value) + 1,
        };
        foreach ((int i, string line) in block.Groups["rows"].Value.Split('\n').Index())
        {
            draft.Line = draft.FirstLine + i;
            string[] words = WordsOf(line.Split('#')[0]);
            if (words is [var x, var y, var z, var element, .. var flags] && AtomLine.LooksLikeOne($"X {line}"))
            {
                draft.AddAtom(element, x, y, z);
                draft.Constraints.AddRange(flags is ["f", ..] && !draft.IsFaulty ? [new([draft.Atoms.Count])] : []);
            }
            else if (words is not [])
            {
                draft.Fault(InvalidRecord, $"{Quote(line.Trim())} is not an atom of this format.");
            }
        }

        return file.Finish(draft);
    }

    [GeneratedRegex(@"(?im)^[ \t]*\$coord\b(?<unit>[^#\n]*).*(?<rows>[^$]*)")]
    private static partial Regex Coordinates();

    [GeneratedRegex(@"(?im)^[ \t]*\$(periodic[ \t]+[1-3]|coord[ \t]+frac)")]
    private static partial Regex Periodic();

    [GeneratedRegex(@"(\$eht.*charge\s*=|\$chrg)\s*(?<value>[-+]?[0-9]{1,3})")]
    private static partial Regex Charge();

    [GeneratedRegex(@"(\$eht.*unpaired\s*=|\$spin)\s*(?<value>[0-9]{1,3})")]
    private static partial Regex Unpaired();
}
