namespace Qdf.Chemistry.Formats;

/// <summary>
/// A MOL record from its counts line to "M  END", in V2000 or V3000. Fields are taken as words, which survives tabs
/// and re-spacing, and by column only where they run together.
/// </summary>
internal sealed class MolTable(MoleculeDraft draft, LineReader lines)
{
    private readonly BondDraft _bonding = draft.Bonds = new BondDraft();
    private readonly Dictionary<string, int> _places = [];
    private (int Atoms, int Bonds) _stated;
    private (int Atoms, int Bonds) _found;
    private string _continued = "";
    private string _block = "";

    private int LastAtom => draft.Atoms.Count - 1;

    public static bool IsVersioned(ReadOnlySpan<char> line) =>
        line is [>= '0' and <= '9', .., 'V' or 'v', '2' or '3', '0', '0', '0'] && NumberText.IsWholeNumbers(line[..^5]);

    // Files older than V2000 have no version, and then only a line of nothing but small numbers will do.
    public static bool IsCountsLine(ReadOnlySpan<char> raw)
    {
        bool inColumns = raw is [_, _, >= '0' and <= '9', _, _, >= '0' and <= '9', ..];
        return IsVersioned(raw.Trim()) || (inColumns && raw.Trim().Contains(' ') && NumberText.IsWholeNumbers(raw));
    }

    public void Read()
    {
        (long countsLine, bool isV3000) = (lines.Number, Holds(lines.Text, "V3000"));
        var counts = new Words(lines.Text);
        _stated = isV3000 ? (0, 0) : TakePair(ref counts);
        Action readLine = isV3000 ? ReadV3000 : ReadV2000;
        while (lines.MoveToText() && !IsEnd(new Words(lines.Text)))
        {
            readLine();
        }

        lines.Repeat();
        if (lines.AtEnd)
        {
            draft.Fault(TruncatedRecord, "The file ends before the record's 'M  END'.");
        }
        else if (_found != _stated)
        {
            string cause = $"The counts say {_stated.Atoms} atoms and {_stated.Bonds} bonds";
            draft.Fault(CountMismatch, $"{cause}, but there are {_found.Atoms} and {_found.Bonds}.", countsLine);
        }
    }

    private static bool IsEnd(Words words) =>
        SdfReader.IsRecordEnd(words.Rest) || words.Rest is ['>', ..] || (words.Next() is "M" && words.Next() is "END");

    // From 100 on, two numbers run together.
    private static (int, int) TakePair(ref Words words)
    {
        ReadOnlySpan<char> first = words.Next();
        return first.Length > 3 ? (Number(first[..^3]), Number(first[^3..])) : (Number(first), Number(words.Next()));
    }

    private static int Number(ReadOnlySpan<char> text) => NumberText.Integer(text) ?? 0;

    private void ReadV2000()
    {
        var words = new Words(lines.Text);
        ReadOnlySpan<char> first = new Words(lines.Text).Next();
        if (first is "M" or "A" or "V" or "G" or "S" || _block != "")
        {
            ReadProperty(WordsOf(lines.Text));
        }
        else if (NumberText.IsWholeNumbers(lines.Text))
        {
            (int from, int to) = TakePair(ref words);
            AddBond(from - 1, to - 1, words.Next());
        }
        else if (_found.Bonds == 0 || first.Contains('.'))
        {
            ReadAtom(lines.Raw);
        }
    }

    private void ReadAtom(ReadOnlySpan<char> line)
    {
        var words = new Words(line);
        bool runTogether = (words.Next().Count('.') > 1 || words.Next().Count('.') > 1) && line.Length > 30;
        words = new Words(runTogether ? $"{line[..10]} {line[10..20]} {line[20..30]} {line[30..]}" : line);
        draft.AddAtom(x: words.Next(), y: words.Next(), z: words.Next(), element: words.Next());
        _found.Atoms++;
        Span<int> fields = stackalloc int[6];
        foreach (ref int field in fields)
        {
            field = Number(words.Next());
        }

        // The codes 1 to 7 stand for +3 down to -3, except that 4 is a radical. A valence of 15 stands for none.
        if (fields[1] is >= 1 and <= 7 and int code)
        {
            (_bonding.Charges[LastAtom], _bonding.Radicals[LastAtom]) = (4 - code, code == 4 ? BondDraft.Doublet : 0);
        }

        if (fields[5] is >= 1 and <= 15 and int valence)
        {
            _bonding.Valences[LastAtom] = valence % 15;
        }
    }

    private void ReadProperty(string[] words)
    {
        if (words is not ["M", ("CHG" or "RAD") and var kind, _, .. var pairs])
        {
            _block = _block == "" ? "properties" : _block;
            return;
        }

        // Either line replaces the codes in the atom block.
        if (_block != "charges")
        {
            _bonding.Charges.Clear();
            _bonding.Radicals.Clear();
            _block = "charges";
        }

        foreach (string[] pair in pairs.Chunk(2))
        {
            Marks(kind)[Integer(pair[0]) - 1] = Integer(pair.ElementAtOrDefault(1));
        }
    }

    private void ReadV3000()
    {
        int mark = lines.Text.IndexOf("V30");
        if (mark < 0 || lines.Text[..mark].Trim() is not "M" || draft.IsFaulty)
        {
            return;
        }

        string text = $"{_continued}{lines.Text[Math.Min(mark + 4, lines.Text.Length)..]}";
        _continued = text is [.. var part, '-'] ? part : "";
        switch (_continued == "" ? WordsOf(text) : [])
        {
            case [] when _continued.Length > ReadLimits.LineLength / 10:
                draft.Fault(LimitExceeded, "The continued line is longer than the limit.");
                break;
            case ["COUNTS", var atoms, var bonds, ..]:
                _stated = (Integer(atoms), Integer(bonds));
                draft.AllowsAtoms(_stated.Atoms);
                break;
            case [("BEGIN" or "END") and var edge, .. var name]:
                _block = edge == "BEGIN" ? name.FirstOrDefault("") : "";
                break;
            case [_, var type, var from, var to, ..] when _block == "BOND":
                AddBond(_places.GetValueOrDefault(from, -1), _places.GetValueOrDefault(to, -1), type);
                break;
            case [_, ..] words when _block == "ATOM":
                ReadAtom([.. words, "", "", "", ""]);
                break;
        }
    }

    // Atoms may have any numbers, in any order.
    private void ReadAtom(string[] words)
    {
        _places[words[0]] = _found.Atoms++;
        draft.AddAtom(words[1].Trim('"'), words[2], words[3], words[4]);
        foreach (string[] pair in words.Select(word => word.Split('=')))
        {
            if (pair is [("CHG" or "RAD") and var kind, var value])
            {
                Marks(kind)[LastAtom] = Integer(value);
            }
            else if (pair is ["VAL", not "0" and var valence])
            {
                _bonding.Valences[LastAtom] = Math.Clamp(Integer(valence), 0, 14);
            }
        }
    }

    private Dictionary<int, int> Marks(string kind) => kind == "CHG" ? _bonding.Charges : _bonding.Radicals;

    private void AddBond(int from, int to, ReadOnlySpan<char> type)
    {
        if (++_found.Bonds <= Math.Min(_stated.Bonds, 8 * ReadLimits.Atoms))
        {
            _bonding.Bonds.Add(new StatedBond(from, to, Math.Clamp(Number(type), 0, 10)));
        }
    }

    private int Integer(string? text)
    {
        if (!NumberText.TryInteger(text, out int value))
        {
            draft.Fault(InvalidRecord, $"A whole number is expected in place of {Quote(text)}.");
        }

        return value;
    }
}
