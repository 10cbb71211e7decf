namespace Qdf.Chemistry.Formats;

/// <summary>One frame of XYZ, of extended XYZ, or of the variant that QM9 is published in.</summary>
internal sealed class XyzReader(MoleculeDraft draft, LineReader lines)
{
    private const int LongestTitle = 100;

    private XyzColumns? _columns;

    // The authors' ids may be numbers too, but their atoms start on the very next line.
    public static bool Fits(SourceFile file) =>
        file.FirstLines is [var count, var comment, .. var rest]
        && NumberText.IsDigits(count)
        && !AtomLine.LooksLikeOne(comment)
        && (Holds(comment, "Properties=") || rest.Any(line => AtomLine.LooksLikeOne(line)));

    public static IEnumerable<QdfMolecule> Read(SourceFile file) =>
        file.ReadRecords(draft => new XyzReader(draft, file.Lines).ReadFrame());

    /// <summary>Whether a key of this name describes the frame, and so cannot be a label.</summary>
    public static bool IsStructural(string key) => Same(key, "Properties") || Same(key, "Lattice") || Same(key, "pbc");

    private void ReadFrame()
    {
        if (!NumberText.IsDigits(lines.Text))
        {
            draft.Fault(InvalidRecord, NotACount());
            SkipToNextFrame();
            return;
        }

        int count = NumberText.Integer(lines.Text) ?? int.MaxValue;
        draft.AllowsAtoms(count);
        bool commentIsAtom = lines.Move() && AtomLine.LooksLikeOne(lines.Text);
        string? qm9Header = Qm9Record.IsHeader(lines.Text) ? lines.Text.ToString() : null;
        ReadComment(qm9Header is null ? lines.Text : []);
        if (ReadAtoms(count) is var found && found < count)
        {
            bool noComment = commentIsAtom && found == count - 1;
            string hint = noComment ? " The comment line, which comes second, seems to be missing." : "";
            string cause =
                $"The count says {count} atoms, but {(lines.AtEnd ? "the file ends" : "the next frame starts")}";
            string errorId = lines.AtEnd && !noComment ? TruncatedRecord : CountMismatch;
            draft.Fault(errorId, $"{cause} after {found}.{hint}", draft.FirstLine);
        }

        ReadToNextFrame(count, qm9Header is not null);
        ReadChargeAndMultiplicity();
        if (qm9Header is not null)
        {
            Qm9Record.Read(qm9Header, draft);
        }
    }

    // Quantum chemists write "0 1". Two numbers that the atoms' electrons rule out are only a title.
    private void ReadChargeAndMultiplicity()
    {
        int?[] numbers = Array.ConvertAll(WordsOf(draft.Id is null ? draft.Title : ""), word =>
            NumberText.Integer(word)
        );
        if (numbers is [>= -9 and <= 9 and int q, >= 1 and <= 9 and int m] && SpinText.IsPossible(m, draft.Atoms, q))
        {
            (draft.Title, draft.Charge, draft.Multiplicity) = (null, q, m);
        }
    }

    private int ReadAtoms(int count)
    {
        (int found, var plain) = (0, new AtomLine(draft));
        List<double>?[] lists = _columns?.Open(draft, count) ?? [];
        for (; found < count && MoveWithinFrame(); found++)
        {
            _columns?.Read(lines.Text, draft, lists);
            ReadOnlySpan<char> rest = _columns is null ? plain.Read(lines.Text) : [];
            if (found == 0 && AtomLine.LooksLikeOne($"X {rest}"))
            {
                draft.Drop("What follows the coordinates", "no Properties= names it");
            }
        }

        plain.Finish();
        return found;
    }

    // A frame is only known to be whole once the line after it is seen not to be another atom.
    private void ReadToNextFrame(int count, bool isQm9)
    {
        for (int closingLines = isQm9 ? Qm9Record.ClosingLines : 0; MoveWithinFrame(); )
        {
            var words = new Words(lines.Text);
            ReadOnlySpan<char> first = words.Next();
            bool frequencies = isQm9 && first.Contains('.');
            if (CellDraft.IsEdge(first))
            {
                draft.Cell.AddEdge(words.Next(), words.Next(), words.Next());
            }
            else if (!frequencies && (AtomLine.LooksLikeOne(lines.Text) || _columns?.Fits(lines.Text) == true))
            {
                string cause = $"The count says {count} atoms, but there is another on line {lines.Number}.";
                draft.Fault(CountMismatch, cause, draft.FirstLine);
            }
            else if (closingLines-- <= 0 && !draft.IsFaulty)
            {
                string cause = $"{NotACount()} The text up to the next frame is not read.";
                draft.Context.Reporter.Fail(draft.File.Error(InvalidRecord, cause, lines.Number));
                SkipToNextFrame();
            }
        }
    }

    private string NotACount() => $"A frame starts with its number of atoms, not with {Quote(lines.Text)}.";

    private void SkipToNextFrame()
    {
        while (MoveWithinFrame()) { }
    }

    private bool MoveWithinFrame()
    {
        if (lines.MoveToText() && !NumberText.IsDigits(lines.Text))
        {
            return true;
        }

        lines.Repeat();
        return false;
    }

    private void ReadComment(ReadOnlySpan<char> comment)
    {
        if (comment.Contains('='))
        {
            _ = ProgramComment.TakeEnergy(new KeyValues(comment).BareWords().IsEmpty ? [] : comment, draft);
            for (var pairs = new KeyValues(comment); pairs.Next(out var key, out var value); )
            {
                ReadPair(draft.Context.Intern(key), value, pairs.BareWords());
            }
        }
        else if (comment.ContainsAny('.', ',') && NumberText.TryParseLabel(comment, out double value))
        {
            draft.Labels.Add(TextLabels.Unnamed, value, null, required: true);
        }
        else if (ProgramComment.TakeEnergy(comment, draft) is { Length: > 0 and <= LongestTitle } title)
        {
            draft.Title = title.Contains(':') ? null : title.ToString();
        }
    }

    private void ReadPair(string key, ReadOnlySpan<char> value, ReadOnlySpan<char> after)
    {
        switch (key.ToLowerInvariant())
        {
            case "properties" when draft.Context.Parsed(draft.Context.Intern(value), XyzColumns.Parse) is { } columns:
                _columns = columns;
                break;
            case "properties":
                draft.Fault(InvalidRecord, $"Properties={Quote(value)} lacks the columns species:S:1 and pos:R:3.");
                break;
            case "lattice":
                draft.Cell.SetEdges(value.IsEmpty ? new double[9] : NumberText.ParseList(value));
                break;
            case "pbc":
                draft.Cell.SetPeriodic(value);
                break;
            case "constraints" when WordsOf(value).Select(QdfConstraint.Parse).All(held => held?.Atoms.Length > 1):
                draft.Constraints.AddRange(WordsOf(value).Select(QdfConstraint.Parse)!);
                break;
            case not "":
                string? unit = after.IsEmpty ? null : ProgramComment.UnitAfter(after, key);
                RecordFields.Add(draft, key, value.ToString(), unit, inXyz: true);
                break;
        }
    }
}
