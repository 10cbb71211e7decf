namespace Qdf.Chemistry.Formats;

/// <summary>
/// Fields are taken as words, which survives tabs and re-spacing, and by column only where they run together.
/// </summary>
internal sealed class V2000Table(LineReader lines, MoleculeDraft draft) : ConnectionTable(lines, draft)
{
    private const int CoordinateWidth = 10;

    private bool _inProperties;
    private bool _chargeListed;

    protected override void ReadCounts()
    {
        var words = new Words(Lines.Text);
        ReadOnlySpan<char> first = words.Next();
        Stated =
            first.Length > 3 ? (Integer(first[..^3]), Integer(first[^3..])) : (Integer(first), Integer(words.Next()));
    }

    protected override void ReadLine()
    {
        var words = new Words(Lines.Text);
        ReadOnlySpan<char> first = words.Next();
        if (first is "M" or "A" or "V" or "G" or "S")
        {
            _inProperties = true;
            ReadProperty(words);
        }
        else if (_inProperties)
        {
            // The text of an atom alias.
        }
        else if (NumberText.IsWholeNumbers(Lines.Text))
        {
            // From atom 100 on, the two numbers run together.
            AddBond(
                first.Length > 3 ? first[..^3] : first,
                first.Length > 3 ? first[^3..] : words.Next(),
                words.Next()
            );
        }
        else if (BondsFound == 0 || first.Contains('.'))
        {
            ReadAtom();
        }
    }

    private void ReadAtom()
    {
        AtomsFound++;
        ReadOnlySpan<char> raw = Lines.Raw;
        var words = new Words(raw);
        ReadOnlySpan<char> x = words.Next(),
            y = words.Next(),
            z = words.Next();
        if ((x.Count('.') > 1 || y.Count('.') > 1) && raw.Length > 3 * CoordinateWidth)
        {
            x = raw[..CoordinateWidth].Trim();
            y = raw.Slice(CoordinateWidth, CoordinateWidth).Trim();
            z = raw.Slice(2 * CoordinateWidth, CoordinateWidth).Trim();
            words = new Words(raw[(3 * CoordinateWidth)..]);
        }

        Draft.AddAtom(words.Next(), x, y, z, Lines.Number);
        _ = words.Next();

        // The codes 1 to 7 stand for +3 down to -3, except that 4 is a radical.
        if (NumberText.TryInteger(words.Next(), out int code) && code is >= 1 and <= 7)
        {
            (Bonding.Charges[AtomsFound], Bonding.Radicals[AtomsFound]) = (4 - code, code == 4 ? 2 : 0);
        }

        // The valence comes after three other fields, and 15 stands for none.
        for (int skipped = 0; skipped < 3; skipped++)
        {
            _ = words.Next();
        }

        if (NumberText.TryInteger(words.Next(), out int valence) && valence is >= 1 and <= 15)
        {
            Bonding.Valences[AtomsFound] = valence % 15;
        }
    }

    private void ReadProperty(Words words)
    {
        ReadOnlySpan<char> kind = words.Next();
        if (kind is not ("CHG" or "RAD"))
        {
            return;
        }

        // Either line replaces the codes in the atom block.
        if (!_chargeListed)
        {
            Bonding.Charges.Clear();
            Bonding.Radicals.Clear();
            _chargeListed = true;
        }

        _ = words.Next();
        while (!Draft.IsFaulty && words.Next() is { IsEmpty: false } atom)
        {
            (kind is "CHG" ? Bonding.Charges : Bonding.Radicals)[Integer(atom)] = Integer(words.Next());
        }
    }
}
