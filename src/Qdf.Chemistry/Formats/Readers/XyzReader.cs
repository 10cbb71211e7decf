namespace Qdf.Chemistry.Formats;

/// <summary>XYZ with any number of frames, extended XYZ, and the variant that QM9 is published in.</summary>
internal sealed class XyzReader(LineReader lines, MoleculeDraft draft) : TextRecordReader(lines, draft)
{
    private const int LongestTitle = 100;

    private XyzColumns? _columns;
    private XyzColumns? _lastColumns;

    /// <summary>Whether a key of this name describes the frame, and so cannot be a label.</summary>
    public static bool IsStructural(string key) => Is(key, "Properties") || Is(key, "Lattice") || Is(key, "pbc");

    protected override bool ReadRecord()
    {
        if (!Lines.MoveToText())
        {
            return false;
        }

        Draft.Start(Lines.Number);
        if (!NumberText.IsDigits(Lines.Text))
        {
            Fault(DataErrors.InvalidRecord, NotACount());
            SkipToNextFrame();
            return true;
        }

        int count = NumberText.TryInteger(Lines.Text, out int stated) ? stated : int.MaxValue;
        Draft.AllowsAtoms(count, Lines.Number);
        _columns = null;
        bool hasComment = Lines.Move();
        bool commentIsAtom = hasComment && AtomLine.LooksLikeOne(Lines.Text);
        bool isQm9 = hasComment && Qm9Record.IsHeader(Lines.Text);
        string? qm9Header = isQm9 ? Lines.Text.ToString() : null;
        long commentLine = Lines.Number;
        if (hasComment && !isQm9)
        {
            ReadComment(Lines.Text);
        }

        int found = ReadAtoms(count);
        ReadChargeAndMultiplicity();
        if (qm9Header is not null)
        {
            Qm9Record.Read(qm9Header, commentLine, Draft);
        }

        if (found < count)
        {
            string hint =
                commentIsAtom && found == count - 1
                    ? " The comment line, which comes second, seems to be missing."
                    : "";
            Draft.Fault(
                AtEnd && hint == "" ? DataErrors.TruncatedRecord : DataErrors.CountMismatch,
                $"The count says {count} atoms, but {(AtEnd ? "the file ends" : "the next frame starts")} after {found}.{hint}"
            );
        }
        else
        {
            ReadToNextFrame(count, isQm9);
        }

        return true;
    }

    private static bool Is(string key, string name) => key.Equals(name, StringComparison.OrdinalIgnoreCase);

    // Quantum chemists write "0 1". Two numbers that the atoms' electrons rule out are only a title.
    private void ReadChargeAndMultiplicity()
    {
        if (
            Draft.Title?.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is [var first, var second]
            && Draft.Id is null
            && NumberText.TryInteger(first, out int charge)
            && charge is >= -9 and <= 9
            && NumberText.TryInteger(second, out int multiplicity)
            && multiplicity is >= 1 and <= 9
            && SpinText.IsPossible(multiplicity, Draft.Atoms, charge)
        )
        {
            (Draft.Title, Draft.Charge, Draft.Multiplicity) = (null, charge, multiplicity);
        }
    }

    private int ReadAtoms(int count)
    {
        int found = 0;
        List<double>?[] lists = _columns?.Open(Draft, Lines.Number) ?? [];
        for (; found < count && MoveWithinFrame(); found++)
        {
            if (_columns is not null)
            {
                _columns.Read(Lines.Text, Lines.Number, Draft, lists);
            }
            else if (
                AtomLine.Read(Lines.Text, Lines.Number, Draft) is var rest
                && found == 0
                && AtomLine.LooksLikeOne($"X {rest}")
            )
            {
                Draft.Drop("What follows the coordinates", "no Properties= names it", Lines.Number);
            }
        }

        return found;
    }

    // A frame is only known to be whole once the line after it is seen not to be another atom.
    private void ReadToNextFrame(int count, bool isQm9)
    {
        int closingLines = isQm9 ? Qm9Record.ClosingLines : 0;
        while (MoveWithinFrame())
        {
            var words = new Words(Lines.Text);
            ReadOnlySpan<char> first = words.Next();
            bool frequencies = isQm9 && first.Contains('.');
            if (CellDraft.IsEdge(first))
            {
                Draft.Cell.AddEdge(words.Next(), words.Next(), words.Next(), Lines.Number);
                continue;
            }

            if (!frequencies && (AtomLine.LooksLikeOne(Lines.Text) || _columns?.Fits(Lines.Text) == true))
            {
                Draft.Fault(
                    DataErrors.CountMismatch,
                    $"The count says {count} atoms, but there is another on line {Lines.Number}."
                );
            }
            else if (closingLines-- > 0)
            {
                continue;
            }
            else if (!Draft.IsFaulty)
            {
                Aside = new QdfException(
                    DataErrors.InvalidRecord,
                    $"{NotACount()} The text up to the next frame is not read.",
                    Lines.Location
                );
            }

            SkipToNextFrame();
            return;
        }
    }

    private string NotACount() => $"A frame starts with its number of atoms, not with {Words.Quote(Lines.Text)}.";

    private void SkipToNextFrame()
    {
        while (MoveWithinFrame())
        {
            // Nothing here belongs to a frame that can be trusted.
        }
    }

    private bool MoveWithinFrame()
    {
        AtEnd = !Lines.MoveToText();
        if (!AtEnd && NumberText.IsDigits(Lines.Text))
        {
            Lines.Repeat();
            return false;
        }

        return !AtEnd;
    }

    private void ReadComment(ReadOnlySpan<char> comment)
    {
        if (!comment.Contains('='))
        {
            ReadPlainComment(comment);
            return;
        }

        _ = ProgramComment.TakeEnergy(new KeyValues(comment).BareWords().IsEmpty ? [] : comment, Draft, Lines.Number);
        for (
            var pairs = new KeyValues(comment);
            pairs.Next(out ReadOnlySpan<char> keyText, out ReadOnlySpan<char> value);

        )
        {
            string key = Draft.Context.Intern(keyText);
            if (Is(key, "Properties"))
            {
                _columns = _lastColumns =
                    _lastColumns is not null && value.SequenceEqual(_lastColumns.Text)
                        ? _lastColumns
                        : XyzColumns.Parse(value.ToString());
                if (_columns is null)
                {
                    Fault(
                        DataErrors.InvalidRecord,
                        $"Properties={Words.Quote(value)} does not name the columns species:S:1 and pos:R:3."
                    );
                }
            }
            else if (Is(key, "Lattice"))
            {
                Draft.Cell.SetEdges(value.IsEmpty ? new double[9] : NumberText.ParseList(value), Lines.Number);
            }
            else if (Is(key, "pbc"))
            {
                Draft.Cell.SetPeriodic(value, Lines.Number);
            }
            else if (key != "")
            {
                string? unit = pairs.BareWords() is { IsEmpty: false } after
                    ? ProgramComment.UnitAfter(after, key)
                    : null;
                RecordFields.Add(Draft, key, value, unit, Lines.Number);
            }
        }
    }

    private void ReadPlainComment(ReadOnlySpan<char> comment)
    {
        if (comment.ContainsAny('.', ',') && NumberText.TryParseLabel(comment, out double value))
        {
            Draft.Labels.Add(TextLabels.Unnamed, value, null, Lines.Number);
        }
        else if (
            ProgramComment.TakeEnergy(comment, Draft, Lines.Number) is { Length: > 0 and <= LongestTitle } title
            && !title.Contains(':')
        )
        {
            Draft.Title = title.ToString();
        }
    }
}
