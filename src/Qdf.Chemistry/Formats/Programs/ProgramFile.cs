using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>
/// What is checked and read in a file before Open Babel gets it: it would take a damaged number for zero.
/// </summary>
internal sealed partial class ProgramFile(ProgramFormat format, string text, string path)
{
    private const string Number = @"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eEdD][-+]?[0-9]+)?";

    private MatchCollection? _pdbAtoms;

    /// <summary>The name of the format to Open Babel.</summary>
    public string Code =>
        format switch
        {
            ProgramFormat.Pdb => "pdb",
            ProgramFormat.Mol2 => "mol2",
            ProgramFormat.Turbomole => "tmol",
            _ => throw new InvalidOperationException($"Open Babel does not read {format}."),
        };

    /// <summary>Throws if the file cannot be trusted, and else gives the number of atoms that it lists.</summary>
    public int Check()
    {
        if (format is not ProgramFormat.Pdb && Periodic().Match(text) is { Success: true } cell)
        {
            throw Fault(
                DataErrors.PeriodicCell,
                "Cells are not read from this format. Convert it with 'ase convert'.",
                cell.Index
            );
        }

        (Regex list, Regex sound) = format switch
        {
            ProgramFormat.Pdb => (PdbLines(), PdbAtom()),
            ProgramFormat.Mol2 => (Mol2Lines(), Mol2Atom()),
            _ => (TurbomoleLines(), TurbomoleAtom()),
        };
        Capture[] atoms = [.. list.Matches(text).SelectMany(match => match.Groups["atom"].Captures)];
        if (Array.Find(atoms, atom => !sound.IsMatch(atom.ValueSpan)) is { } damaged)
        {
            throw Fault(
                DataErrors.InvalidRecord,
                $"{Words.Quote(damaged.ValueSpan.Trim())} is not an atom of this format.",
                damaged.Index
            );
        }

        return format != ProgramFormat.Turbomole || text.Contains("$end", StringComparison.OrdinalIgnoreCase)
            ? atoms.Length
            : throw Fault(DataErrors.TruncatedRecord, "The file ends before its $end.", null);
    }

    /// <summary>
    /// The text to convert. Of the alternative places of an atom in a PDB file, only the first is kept.
    /// </summary>
    public static string Prepare(ProgramFormat format, string text) =>
        format switch
        {
            ProgramFormat.Pdb => OtherPlaceOrBlank().Replace(text, "REMARK"),
            ProgramFormat.Turbomole => FortranExponent().Replace(text, "e"),
            _ => text,
        };

    /// <summary>Gives the draft the charge and multiplicity that the file states.</summary>
    public void Describe(MoleculeDraft draft, int firstAtom)
    {
        if (format == ProgramFormat.Pdb)
        {
            _pdbAtoms ??= PdbLines().Matches(text);
            draft.Charge = Enumerable
                .Range(firstAtom, draft.Atoms.Count)
                .Select(i => _pdbAtoms[i].Value)
                .Sum(line =>
                    line.Length >= 80 && char.IsAsciiDigit(line[78]) ? (line[78] - '0') * (line[79] == '-' ? -1 : 1) : 0
                );
            if (firstAtom == 0 && PdbCell().IsMatch(text))
            {
                draft.Drop("The cell of a PDB file", "its atoms are taken as a molecule", 0);
            }

            return;
        }

        int? Whole(Regex pattern) =>
            NumberText.TryInteger(pattern.Match(text).Groups["value"].ValueSpan, out int value) ? value : null;
        (draft.Charge, draft.Multiplicity) = (Whole(Charge()), Whole(Unpaired()) + 1);
    }

    private QdfException Fault(string errorId, string cause, int? place) =>
        new(
            errorId,
            cause,
            new SourceLocation(path, place is { } index ? text.AsSpan(0, index).Count('\n') + 1 : null)
        );

    [GeneratedRegex(@"^[ \t]*(\$periodic[ \t]+[1-3]|@<TRIPOS>CRYSIN)", RegexOptions.Multiline)]
    private static partial Regex Periodic();

    [GeneratedRegex(@"^(?<atom>(ATOM|HETATM).*)$", RegexOptions.Multiline)]
    private static partial Regex PdbLines();

    [GeneratedRegex(@"^.{30}((?=[-+ 0-9.]{8})[ ]*[-+]?[0-9]*\.[0-9]{3}){3}(?<=^.{54})")]
    private static partial Regex PdbAtom();

    [GeneratedRegex(@"^((ATOM  |HETATM).{10}[B-Z2-9].*|[ \t]*)(?=\n)", RegexOptions.Multiline)]
    private static partial Regex OtherPlaceOrBlank();

    [GeneratedRegex(@"^CRYST1(?! +[01]\.0+ +[01]\.0+ )", RegexOptions.Multiline)]
    private static partial Regex PdbCell();

    [GeneratedRegex(@"@<TRIPOS>ATOM.*(\n((?<atom>[ \t]*[^@#\s].*)|[ \t]*(#.*)?(?=\n)))*")]
    private static partial Regex Mol2Lines();

    [GeneratedRegex(@"^\s*[0-9]+\s+\S+(\s+" + Number + @"){3}\s+\p{L}")]
    private static partial Regex Mol2Atom();

    [GeneratedRegex(@"\$coord.*(\n((?<atom>[ \t]*[^$#\s].*)|[ \t]*(#.*)?(?=\n)))*")]
    private static partial Regex TurbomoleLines();

    [GeneratedRegex(@"^\s*(" + Number + @"\s+){3}\p{L}")]
    private static partial Regex TurbomoleAtom();

    [GeneratedRegex(@"(?<=[0-9.])[dD](?=[-+]?[0-9])")]
    private static partial Regex FortranExponent();

    [GeneratedRegex(@"(\$eht.*charge\s*=|\$chrg)\s*(?<value>[-+]?[0-9]{1,3})")]
    private static partial Regex Charge();

    [GeneratedRegex(@"(\$eht.*unpaired\s*=|\$spin)\s*(?<value>[0-9]{1,3})")]
    private static partial Regex Unpaired();
}
