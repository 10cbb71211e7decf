namespace Qdf.Chemistry.Formats;

/// <summary>The QDF authors' format: blocks of an id line, atom lines and an optional line of labels.</summary>
internal sealed class AuthorsTextReader(SourceFile file)
{
    private readonly LineReader _lines = file.Lines;
    private TextLabels? _labels = TextLabels.ReadNote(file.Path);
    private long? _firstUnlabelled;

    private ReadOnlySpan<char> FirstWord => new Words(_lines.Text).Next();

    private bool IsAtom => AtomLine.LooksLikeOne(_lines.Text) && AtomLine.Element(FirstWord) is not null;

    public static bool Fits(SourceFile file) =>
        (file.FirstLines is [_, var second, ..] && AtomLine.LooksLikeOne(second))
        || (file.Kind == ".txt" && (file.IsChosen || FileNames.SplitNamed(file.Stem) is not null));

    public static IEnumerable<QdfMolecule> Read(SourceFile file)
    {
        file.Split = FileNames.SplitOf(file.Path, needsSibling: false);
        return file.ReadRecords(new AuthorsTextReader(file).ReadBlock);
    }

    private void ReadBlock(MoleculeDraft draft)
    {
        draft.Id = IsAtom ? null : _lines.Text.ToString();
        if (IsAtom)
        {
            draft.Fault(InvalidRecord, "A block starts with an id line, not with an atom. A blank line ends a block.");
        }

        var atoms = new AtomLine(draft);
        bool? byAtomicNumber = null;
        while (_lines.Move() && !_lines.Text.IsEmpty)
        {
            bool numberedAtom = NumberText.IsDigits(FirstWord) && AtomLine.LooksLikeOne(_lines.Text);
            byAtomicNumber ??= numberedAtom;
            if (!(numberedAtom && (byAtomicNumber.Value || NamesElementSecond())) && StartsWithNumber())
            {
                break;
            }

            atoms.Read(_lines.Text);
        }

        atoms.Finish();
        Action<MoleculeDraft> readEnd = _lines.Text.IsEmpty ? ReadUnlabelledEnd : ReadLabels;
        readEnd(draft);
    }

    private bool NamesElementSecond() => _lines.Text[FirstWord.Length..].TrimStart() is [>= 'A' and <= 'z', ..];

    private bool StartsWithNumber() =>
        FirstWord is [(>= '0' and <= '9') or '-' or '+' or '.' or '\u2212', ..]
        || NumberText.TryParse(FirstWord, out _);

    // A stray blank line among the atoms must not turn the first half of a molecule into a molecule.
    private void ReadUnlabelledEnd(MoleculeDraft draft)
    {
        if (_lines.MoveToText() && IsAtom)
        {
            const string Cause = "Atoms follow a blank line, with no id line before them. A blank line ends a block.";
            draft.Fault(InvalidRecord, Cause);
            SkipRestOfBlock(draft);
        }

        _lines.Repeat();
        if (_labels is not null)
        {
            string hint = _lines.AtEnd ? ", so the file may be cut short" : "";
            draft.Fault(MissingLabel, $"The block has no line of labels, unlike the others{hint}.", draft.FirstLine);
        }

        _firstUnlabelled ??= draft.IsFaulty ? null : draft.FirstLine;
    }

    // The blank line between blocks may be missing, but an atom here means that the "labels" were a damaged atom line.
    private void SkipRestOfBlock(MoleculeDraft draft)
    {
        while (_lines.Move() && !_lines.Text.IsEmpty && (draft.IsFaulty || AtomLine.LooksLikeOne(_lines.Text)))
        {
            draft.Fault(InvalidRecord, "Atoms follow this line of numbers, which should end the block.");
        }

        _lines.Repeat();
    }

    private void ReadLabels(MoleculeDraft draft)
    {
        draft.Line = _lines.Number;
        double[] values = Array.ConvertAll(WordsOf(_lines.Text), word => Label(word, draft));
        SkipRestOfBlock(draft);
        if (draft.IsFaulty || draft.Atoms is [])
        {
            return;
        }

        _labels ??= TextLabels.FromName(file.Path, values.Length)
            ?? TextLabels.Numbered(TextLabels.Unnamed, null, values.Length);
        if (values.Length != _labels.Columns.Count)
        {
            string cause = $"The line has {values.Length} labels, and the file has {_labels.Columns.Count} to a block.";
            draft.Fault(values.Length < _labels.Columns.Count ? MissingLabel : CountMismatch, cause);
        }

        foreach (((string name, string? unit), double value) in _labels.Columns.Zip(values))
        {
            draft.Labels.Add(name, value, unit, required: true);
        }

        if (_firstUnlabelled is { } line)
        {
            string cause = $"This block was read without labels, as were any others up to those on line {draft.Line}.";
            file.Context.Reporter.Fail(file.Error(MissingLabel, cause, line));
            _firstUnlabelled = null;
        }
    }

    private static double Label(string word, MoleculeDraft draft)
    {
        if (!NumberText.TryParseLabel(word, out double value))
        {
            string fault = NumberText.CouldBeThousands(word) ? "clear: write it with a decimal point" : "a number";
            draft.Fault(InvalidNumber, $"The label {Quote(word)} is not {fault}.");
        }

        return value;
    }
}
