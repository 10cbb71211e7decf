using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>The models of a PDB file. Programs end a frame with ENDMDL, with END, or by starting the next.</summary>
internal static partial class PdbReader
{
    // The atoms of a long file may come much later than its header.
    public static bool Fits(SourceFile file) =>
        Atom().IsMatch(file.Start) || (file.Start.Length > 1000 && Header().IsMatch(file.Start));

    public static IEnumerable<QdfMolecule> Read(SourceFile file) => file.Finish(Models(file));

    private static IEnumerable<MoleculeDraft> Models(SourceFile file)
    {
        MoleculeDraft? model = null;
        Dictionary<string, char> locations = [];
        while (!file.Lines.AtEnd)
        {
            string line = (file.Lines.MoveToText() ? $"{file.Lines.Raw}" : "END").Replace('\u00A0', ' ').PadRight(80);
            if (line is ['A', 'T', 'O', 'M', ..] || line[..6] == "HETATM")
            {
                // Of the alternative locations of a residue, the first is kept.
                model ??= new MoleculeDraft(file, file.Line) { LengthUnit = LengthUnit.Angstrom, Charge = 0 };
                if (line[16] == ' ' || locations.TryAdd(line[21..27], line[16]) || locations[line[21..27]] == line[16])
                {
                    AddAtom(model, line);
                }
            }
            else if (model is not null && line[..6].Trim() is "END" or "ENDMDL" or "MODEL" or "CRYST1" or "HEADER")
            {
                yield return model;
                (model, locations) = (null, []);
            }

            if (Cell().IsMatch(line))
            {
                new MoleculeDraft(file, 0).Drop("The cell of a PDB file", "its atoms are taken as a molecule");
            }
        }
    }

    private static void AddAtom(MoleculeDraft model, string line)
    {
        if (!Coordinates().IsMatch(line))
        {
            model.Fault(InvalidRecord, $"{Quote(line.Trim())} is not an atom of this format.");
        }

        // AutoDock puts a partial charge before the element's columns, and a type such as NA for nitrogen in them.
        string stated = line[76..78].Trim();
        bool isStated = stated is [>= 'A', ..] && AtomLine.Element(stated) is not null && !line[70..76].Contains('.');
        string element = isStated ? stated : ElementByName(line);
        model.AddAtom(element, line.AsSpan(30, 8), line.AsSpan(38, 8), line.AsSpan(46, 8));
        model.Charge += line[78..80] is [>= '1' and <= '9' and var size, var sign]
            ? (size - '0') * (sign == '-' ? -1 : 1)
            : 0;
    }

    // CA is a carbon in a protein, and calcium where it is a residue of its own or starts in a HETATM's first column.
    private static string ElementByName(string line)
    {
        string name = string.Concat(line[12..16].SkipWhile(letter => !char.IsLetter(letter)).TakeWhile(char.IsLetter));
        bool isIon = line[17..21].Trim().TrimEnd('+', '-') == name;
        bool isLeft =
            line[0] == 'H' && char.IsLetter(line[12]) && line[12] != 'H' && name.Length == 2 && line[15] == ' ';
        bool isDistinct =
            name is [_, >= 'a', ..] or ['C', 'L', ..] or ['B', 'R', ..] || !"HCNOSPFIDB".Contains($"{name}?"[0]);
        bool isPair = name.Length > 1 && (isIon || isLeft || isDistinct) && AtomLine.Element(name.AsSpan(0, 2)) != null;
        return (name, isIon) switch
        {
            ("SOD", true) => "Na",
            ("POT", true) => "K",
            _ => isPair ? name[..2] : $"{name}?"[..1],
        };
    }

    [GeneratedRegex(@"(?m)^(ATOM  |HETATM)[ 0-9]{5}")]
    private static partial Regex Atom();

    [GeneratedRegex(@"^(HEADER    |REMARK )")]
    private static partial Regex Header();

    [GeneratedRegex(@"^.{30}((?=[-+ 0-9.]{8})[ ]*[-+]?[0-9]*\.[0-9]{3}){3}(?<=^.{54})")]
    private static partial Regex Coordinates();

    [GeneratedRegex(@"^CRYST1(?! +[01]\.0+ +[01]\.0+ )")]
    private static partial Regex Cell();
}
