using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>
/// The first structure in an input for Gaussian or ORCA. Open Babel writes these, and reads only Gaussian's Z-matrices.
/// </summary>
internal sealed partial class JobInputReader(ProgramFormat format, string text, MoleculeDraft draft, string path)
    : RecordReader(draft)
{
    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    // ORCA has comments after #, and Gaussian takes commas for spaces.
    private readonly string[] _lines =
    [
        .. text.Split('\n')
            .Select(line => (format == ProgramFormat.OrcaInput ? line.Split('#')[0] : line.Replace(',', ' ')).Trim()),
    ];

    protected override SourceLocation Location => new(path);

    protected override bool ReadRecord()
    {
        if (AtEnd)
        {
            return false;
        }

        AtEnd = true;
        Draft.Start(1);
        if (format == ProgramFormat.OrcaInput)
        {
            ReadOrca();
        }
        else
        {
            ReadGaussian();
        }

        if (Array.FindIndex(_lines, NextJob().IsMatch) is >= 0 and int next)
        {
            Draft.Drop("A second job in an input file", "only the first is", next + 1);
        }

        return true;
    }

    private void ReadOrca()
    {
        int start = Array.FindIndex(_lines, OrcaBlock().IsMatch),
            end = Array.FindIndex(_lines, start + 1, line => line is ['*', ..]);
        Match block = OrcaBlock().Match(start < 0 ? "" : _lines[start]);
        if (!block.Groups["kind"].Value.Equals("xyz", StringComparison.OrdinalIgnoreCase))
        {
            const string Cause =
                "Only a '* xyz' block is read. Read the coordinate file that the input names, or the job's output.";
            Draft.Fault(DataErrors.InvalidRecord, Cause, start + 1);
        }
        else if (end < 0)
        {
            Draft.Fault(
                DataErrors.TruncatedRecord,
                "The file ends before the * that closes the coordinates.",
                start + 1
            );
        }
        else
        {
            Draft.LengthUnit = _lines.Any(OrcaBohr().IsMatch) ? LengthUnit.Bohr : LengthUnit.Angstrom;
            ReadState(block.Groups["state"].Value, start);
            ReadAtoms(start + 1, end);
        }
    }

    private void ReadGaussian()
    {
        // The line after the route's blank line is a title even if it is blank too.
        int Blank(int from) =>
            from < _lines.Length && Array.IndexOf(_lines, "", from) is >= 0 and int line ? line : _lines.Length;
        int route = Array.FindIndex(_lines, line => line is ['#', ..]),
            state = Blank(Blank(route + 1) + 2) + 1,
            end = Blank(state);
        if (route < 0 || state + 1 >= end)
        {
            Draft.Fault(
                DataErrors.InvalidRecord,
                "A route, a title, and a charge and multiplicity with atoms must follow each other."
            );
            return;
        }

        Draft.LengthUnit = GaussianBohr().IsMatch(string.Join(' ', _lines[route..Blank(route)]))
            ? LengthUnit.Bohr
            : LengthUnit.Angstrom;
        ReadState(_lines[state], state);
        if (Annotation().Replace(_lines[state + 1], "").Trim().AsSpan().ContainsAny(' ', '\t'))
        {
            ReadAtoms(state + 1, end);
        }
        else
        {
            ReadZMatrix(state + 1, end);
        }
    }

    private void ReadState(string line, int index)
    {
        var words = new Words(line);
        (Draft.Charge, Draft.Multiplicity) = (
            RecordFields.ParseCharge(words.Next()),
            SpinText.Multiplicity(words.Next())
        );
        if (Draft.Charge is null || Draft.Multiplicity is null)
        {
            Draft.Fault(
                DataErrors.InvalidRecord,
                $"{Words.Quote(line)} is not a charge and a multiplicity.",
                index + 1
            );
        }
    }

    private void ReadAtoms(int start, int end)
    {
        for (int i = start; i < end; i++)
        {
            string[] words = Annotation()
                .Replace(_lines[i], "")
                .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

            // Gaussian may put a flag that freezes the atom before its coordinates.
            bool flagged =
                format == ProgramFormat.GaussianInput
                && words is [_, "0" or "-1", _, _, var z, ..]
                && NumberText.TryParse(z, out _);
            if (words is [var element, ..] and not [['!', ..], ..])
            {
                string[] at = [.. words.Skip(flagged ? 2 : 1), "", "", ""];
                Draft.AddAtom(element, at[0], at[1], at[2], i + 1);
            }
        }
    }

    // Open Babel takes a variable that has no value for zero, so the values are put in here.
    private void ReadZMatrix(int start, int end)
    {
        int last = Array.FindIndex(_lines, start, end - start, line =>
            line.StartsWith("Variables", StringComparison.OrdinalIgnoreCase)
        );
        (end, Dictionary<string, string> values) = (last < 0 ? end : last, new(StringComparer.OrdinalIgnoreCase));
        foreach (Match variable in _lines[end..].Select(line => Variable().Match(line)).Where(match => match.Success))
        {
            values.TryAdd(variable.Groups["name"].Value, variable.Groups["value"].Value);
        }

        var rows = new List<string>();
        for (int i = start; i < end && !Draft.IsFaulty; i++)
        {
            rows.Add(
                ZMatrixRow(_lines[i].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries), i - start, values)
                    ?? ""
            );
            if (rows[^1] == "")
            {
                Draft.Fault(
                    DataErrors.InvalidRecord,
                    "A Z-matrix row needs an element, and earlier atoms by number with their values.",
                    i + 1
                );
            }
        }

        string matrix = $"#\n\nt\n\n0 1\n{string.Join('\n', rows)}\n\n";
        foreach (
            string line in Draft.IsFaulty ? [] : ConvertedReader.ToFrames("gzmat", matrix, path, Draft.Context)[2..]
        )
        {
            AtomLine.Read(line, start + 1, Draft);
        }
    }

    private static string? ZMatrixRow(string[] words, int before, Dictionary<string, string> values)
    {
        int pairs = Math.Min(before, 3);
        if (
            words.Length < 1 + (2 * pairs)
            || words[(1 + (2 * pairs))..] is not ([] or ["0"])
            || !AtomLine.TryParseElement(words[0], out int z)
        )
        {
            return null;
        }

        string row = Elements.Symbol(z);
        foreach (string[] pair in words[1..(1 + (2 * pairs))].Chunk(2))
        {
            string? stated = values.GetValueOrDefault(pair[1].TrimStart('-', '+'));
            if (
                !NumberText.TryInteger(pair[0], out int atom)
                || atom < 1
                || atom > before
                || !NumberText.TryParse(stated ?? pair[1], out double value)
                || !double.IsFinite(value)
            )
            {
                return null;
            }

            row += $" {atom} {NumberText.Write(stated is not null && pair[1][0] == '-' ? -value : value)}";
        }

        return row;
    }

    [GeneratedRegex(@"^\*\s*(?<kind>[a-z]+)\s+(?<state>.*)", AnyCase)]
    private static partial Regex OrcaBlock();

    [GeneratedRegex(@"^!.*\bbohrs\b", AnyCase)]
    private static partial Regex OrcaBohr();

    [GeneratedRegex(@"\bunits?\s*=?\s*\(?[a-z ]*?\b(bohrs?|au)\b", AnyCase)]
    private static partial Regex GaussianBohr();

    [GeneratedRegex(@"^(--link1--|\$new_job)", AnyCase)]
    private static partial Regex NextJob();

    // A fragment or an isotope in brackets, or an atom type and charge after a dash.
    [GeneratedRegex(@"(?<=^\w{1,9})(-[^\s(]*)?(\([^)]*\))?")]
    private static partial Regex Annotation();

    [GeneratedRegex(@"^(?<name>[A-Za-z]\w*)[\s=]+(?<value>\S+)")]
    private static partial Regex Variable();
}
