using System.Text.RegularExpressions;
using Qdf.Chemistry.OpenBabel;

namespace Qdf.Chemistry.Formats;

/// <summary>The first structure in an input for Gaussian.</summary>
internal static partial class GaussianInput
{
    public static bool Fits(SourceFile file) => file.Kind == ".gjf" || Signature().IsMatch(file.Start);

    public static IEnumerable<QdfMolecule> Read(SourceFile file)
    {
        // The line after the route's blank line is a title even if it is blank too.
        string[] lines = [.. file.ReadText().Replace(',', ' ').Split('\n').Select(line => line.Trim())];
        int Blank(int from) => from + lines.Skip(from).TakeWhile(line => line != "").Count();
        int route = Array.FindIndex(lines, line => line is ['#', ..]);
        int state = Blank(Blank(route + 1) + 2) + 1;
        if (route < 0 || state + 1 >= Blank(state))
        {
            const string Cause = "A route, a title, and a charge and multiplicity with atoms must follow each other.";
            throw file.Error(InvalidRecord, Cause, 1);
        }

        MoleculeDraft draft = Begin(file, lines, lines[state], state);
        draft.LengthUnit = Bohr().IsMatch(string.Join(' ', lines[route..Blank(route)]))
            ? LengthUnit.Bohr
            : LengthUnit.Angstrom;
        string[][] rows =
        [
            .. lines[(state + 1)..Blank(state)].TakeWhile(line => !Holds(line, "Variables")).Select(Row),
        ];
        foreach (
            string[] row in rows is [[_], ..] ? FromZMatrix(draft, rows, lines[(state + 1 + rows.Length)..]) : rows
        )
        {
            // A flag that freezes the atom may come before its coordinates.
            bool flagged = row is [_, "0" or "-1", _, _, var z, ..] && NumberText.TryParse(z, out _);
            string[] at = [.. row.Skip(flagged ? 2 : 1), "", "", ""];
            draft.Line++;
            if (row is [not ("X" or ['!', ..]) and var element, ..])
            {
                draft.AddAtom(element, at[0], at[1], at[2]);
            }
        }

        return file.Finish(draft);
    }

    /// <summary>A draft with the charge and multiplicity of a line, as ORCA's inputs have it too.</summary>
    public static MoleculeDraft Begin(SourceFile file, string[] lines, string state, int index)
    {
        var words = new Words(state);
        var draft = new MoleculeDraft(file, 1) { Line = Array.FindIndex(lines, NextJob().IsMatch) + 1 };
        if (draft.Line > 0)
        {
            draft.Drop("A second job in an input file", "only the first is");
        }

        draft.Line = index + 1;
        draft.Charge = RecordFields.ParseCharge(words.Next());
        draft.Multiplicity = SpinText.Multiplicity(words.Next());
        return draft is { Charge: not null, Multiplicity: not null }
            ? draft
            : throw file.Error(InvalidRecord, $"{Quote(state)} is not a charge and a multiplicity.", index + 1);
    }

    // Ghosts, probes and dummies have no nucleus, and all become X.
    private static string[] Row(string line) => WordsOf(Annotation().Replace(Ghost().Replace(line, "X"), ""));

    // Open Babel takes a variable that has no value for zero, so the values are put in here.
    private static IEnumerable<string[]> FromZMatrix(MoleculeDraft draft, string[][] rows, string[] below)
    {
        var values = LabelDictionary.New<string>();
        foreach (Match variable in below.Select(line => Variable().Match(line)))
        {
            values.TryAdd(variable.Groups["name"].Value, variable.Groups["value"].Value);
        }

        const string Cause = "A Z-matrix row needs an element, and earlier atoms by number with their values.";
        string?[] matrix = [.. rows.Select((row, i) => ZMatrixRow(row, i, values))];
        if (Array.IndexOf(matrix, null) is >= 0 and int faulty)
        {
            throw draft.File.Error(InvalidRecord, Cause, draft.Line!.Value + faulty + 1);
        }

        (OpenBabelProgram babel, TimeSpan limit) = (draft.Context.Options.OpenBabel, TimeSpan.FromMinutes(1));
        string input = $"#\n\nt\n\n0 1\n{string.Join('\n', matrix)}\n\n";
        OpenBabelResult result = babel.Run(["-igzmat", "-oxyz", "-ab"], input, limit, draft.Context.Cancellation);
        string[] atoms = [.. result.Output.TrimEnd().Split('\n').Skip(2)];
        return result.Finished && atoms.Length == rows.Length
            ? atoms.Select((atom, i) => rows[i][0] == "X" ? rows[i] : WordsOf(atom))
            : throw draft.File.Error(OpenBabelErrors.ConversionFailed, $"Open Babel failed. {result.Complaint}");
    }

    private static string? ZMatrixRow(string[] words, int before, Dictionary<string, string> values)
    {
        string? Pair(string[] pair)
        {
            string? stated = values.GetValueOrDefault(pair[1].TrimStart('-', '+'));
            double value = NumberText.OrNaN(stated ?? pair[1]) * (stated is not null && pair[1][0] == '-' ? -1 : 1);
            bool isSound = NumberText.Integer(pair[0]) is >= 1 and int atom && atom <= before && double.IsFinite(value);
            return isSound ? $"{pair[0]} {NumberText.Write(value)}" : null;
        }

        int length = 1 + (2 * Math.Min(before, 3));
        bool fits = words.Length == length || (words.Length == length + 1 && words[^1] == "0");
        string?[] pairs = fits ? [.. words[1..length].Chunk(2).Select(Pair)] : [null];
        return !pairs.Contains(null) && (words[0] == "X" ? 2 : AtomLine.Element(words[0])) is { } element
            ? $"{Elements.Symbol(element)} {string.Join(' ', pairs)}"
            : null;
    }

    // A route, and after a title and a blank line a charge with a multiplicity.
    [GeneratedRegex(@"(?m)^[ \t]*#.*\n(.*\n){2,20}?(?<=\n\n)[ \t]*[-+]?[0-9][ \t,]+[1-9][-0-9 \t,]*\n[ \t]*\w")]
    private static partial Regex Signature();

    [GeneratedRegex(@"(?i)\bunits?\s*=?\s*\(?[a-z ]*?\b(bohrs?|au)\b")]
    private static partial Regex Bohr();

    [GeneratedRegex(@"(?i)^(--link1--|\$new_job)")]
    private static partial Regex NextJob();

    [GeneratedRegex(@"(?i)^((\w+(\([^)]*\))?-)?Bq|X)[0-9]*\b")]
    private static partial Regex Ghost();

    // A fragment or an isotope in brackets, or an atom type and charge after a dash.
    [GeneratedRegex(@"(?<=^\w{1,9})(-[^\s(]*)?(\([^)]*\))?")]
    private static partial Regex Annotation();

    [GeneratedRegex(@"^(?<name>[A-Za-z]\w*)[\s=]+(?<value>\S+)")]
    private static partial Regex Variable();
}
