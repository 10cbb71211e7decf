namespace Qdf.Chemistry.Formats;

/// <summary>The QDF authors' format: blocks of an id line, atom lines and an optional line of labels.</summary>
internal sealed class AuthorsTextReader(LineReader lines, MoleculeDraft draft, string path)
    : TextRecordReader(lines, draft)
{
    private readonly List<double> _values = [];
    private readonly TextLabels? _stated = TextLabels.ReadNote(path);
    private TextLabels? _labels;
    private long? _firstUnlabelled;

    protected override bool ReadRecord()
    {
        if (!Lines.MoveToText())
        {
            return false;
        }

        Draft.Start(Lines.Number);
        long start = Lines.Number;
        if (IsAtom())
        {
            Fault(
                DataErrors.InvalidRecord,
                "A block starts with an id line, not with an atom. A blank line ends a block."
            );
        }
        else
        {
            Draft.Id = Lines.Text.ToString();
        }

        bool? byAtomicNumber = null;
        while (!(AtEnd = !Lines.Move()) && !Lines.Text.IsEmpty)
        {
            ReadOnlySpan<char> first = new Words(Lines.Text).Next();
            bool numberedAtom =
                byAtomicNumber != false && NumberText.IsDigits(first) && AtomLine.LooksLikeOne(Lines.Text);
            byAtomicNumber ??= numberedAtom;
            if (!numberedAtom && IsLabelLine(first))
            {
                long labelLine = Lines.Number;
                ReadValues();
                CheckBlockEnds(labelLine);
                AddLabels(labelLine);
                return true;
            }

            AtomLine.Read(Lines.Text, Lines.Number, Draft);
        }

        CheckNoAtomsFollow();
        if ((_labels ?? _stated) is not null)
        {
            Draft.Fault(
                DataErrors.MissingLabel,
                $"The block has no line of labels, unlike the others{(AtEnd ? ", so the file may be cut short" : "")}."
            );
        }
        else if (!Draft.IsFaulty)
        {
            _firstUnlabelled ??= start;
        }

        return true;
    }

    private bool IsAtom() =>
        AtomLine.LooksLikeOne(Lines.Text) && AtomLine.TryParseElement(new Words(Lines.Text).Next(), out _);

    // A stray blank line among the atoms must not turn the first half of a molecule into a molecule.
    private void CheckNoAtomsFollow()
    {
        if (AtEnd = !Lines.MoveToText())
        {
            return;
        }

        if (!IsAtom())
        {
            Lines.Repeat();
            return;
        }

        Fault(
            DataErrors.InvalidRecord,
            "Atoms follow a blank line, with no id line before them. A blank line ends a block."
        );
        CheckBlockEnds(Lines.Number);
    }

    private bool IsLabelLine(ReadOnlySpan<char> first) =>
        first is [(>= '0' and <= '9') or '-' or '+' or '.' or '\u2212', ..]
            ? !(
                NumberText.IsDigits(first)
                && new Words(Lines.Text[first.Length..]).Next() is [>= 'A' and <= 'z', ..]
                && AtomLine.LooksLikeOne(Lines.Text)
            )
            : first.Length > 2 && NumberText.TryParse(first, out _);

    // The blank line between blocks may be missing, but an atom here means that the "labels" were a damaged atom line.
    private void CheckBlockEnds(long labelLine)
    {
        while (Lines.Move() && !Lines.Text.IsEmpty)
        {
            if (!Draft.IsFaulty && !AtomLine.LooksLikeOne(Lines.Text))
            {
                Lines.Repeat();
                return;
            }

            Draft.Fault(
                DataErrors.InvalidRecord,
                "Atoms follow this line of numbers, which should end the block.",
                labelLine
            );
        }
    }

    private void ReadValues()
    {
        _values.Clear();
        for (var words = new Words(Lines.Text); words.Next() is { IsEmpty: false } word; )
        {
            if (!NumberText.TryParseLabel(word, out double value))
            {
                Fault(
                    DataErrors.InvalidNumber,
                    $"The label {Words.Quote(word)} is not {(NumberText.CouldBeThousands(word) ? "clear: write it with a decimal point" : "a number")}."
                );
            }

            _values.Add(value);
        }
    }

    private void AddLabels(long labelLine)
    {
        if (Draft.IsFaulty || Draft.Atoms.Count == 0)
        {
            return;
        }

        _labels ??= _stated
            ?? TextLabels.FromName(path, _values.Count)
            ?? TextLabels.Numbered(TextLabels.Unnamed, null, _values.Count);
        if (_values.Count != _labels.Columns.Count)
        {
            string errorId = _values.Count < _labels.Columns.Count ? DataErrors.MissingLabel : DataErrors.CountMismatch;
            Draft.Fault(
                errorId,
                $"The line has {_values.Count} labels, and the file has {_labels.Columns.Count} to a block.",
                labelLine
            );
            return;
        }

        for (int i = 0; i < _values.Count; i++)
        {
            Draft.Labels.Add(_labels.Columns[i].Name, _values[i], _labels.Columns[i].Unit, labelLine);
        }

        if (_firstUnlabelled is { } line)
        {
            Aside = new QdfException(
                DataErrors.MissingLabel,
                $"This block was read without labels, as were any others up to the first labels on line {labelLine}.",
                new SourceLocation(path, line)
            );
            _firstUnlabelled = null;
        }
    }
}
