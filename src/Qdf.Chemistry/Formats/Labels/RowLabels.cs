namespace Qdf.Chemistry.Formats;

/// <summary>Gives a molecule what one row of a table says about it: labels, texts, split, charge and spin.</summary>
internal sealed class RowLabels
{
    private readonly LabelSheet _sheet;
    private readonly IReporter _reporter;
    private readonly Dictionary<FieldMeaning, int> _described;
    private readonly Dictionary<LabelColumn, (string Id, TableRow Row, int Count)> _gaps = [];
    private readonly LabelPacker _packer = new();

    /// <param name="wanted">Whether a label is to be read. The faults of other columns do not matter.</param>
    public RowLabels(LabelSheet sheet, Predicate<string> wanted, IReporter reporter)
    {
        (_sheet, _reporter) = (sheet, reporter);
        (List<LabelColumn> numeric, Texts) = LabelColumn.Find(sheet, reporter);
        (HasNumbers, Columns) = (numeric.Count > 0, numeric.FindAll(column => wanted(column.Name)));
        int Column(FieldMeaning meaning) => sheet.Column(heading => RecordFields.MeaningOf(heading) == meaning);
        _described = Enum.GetValues<FieldMeaning>().ToDictionary(meaning => meaning, Column);
    }

    public bool HasNumbers { get; }

    public List<LabelColumn> Columns { get; }

    public List<int> Texts { get; }

    /// <summary>The molecule with the row's values, or null after reporting what is wrong with them.</summary>
    /// <param name="needsValue">Whether a row with no label at all is a fault.</param>
    public QdfMolecule? Apply(QdfMolecule molecule, TableRow row, bool needsValue)
    {
        QdfMolecule inRow = molecule with { Source = _sheet.At(row) };
        if (row.Cells.Length > _sheet.Header.Cells.Length)
        {
            string hint = _sheet.Separator == ',' ? " Decimal commas need quotes, or semicolons between cells." : "";
            string cause = $"The row has {row.Cells.Length} cells, and the header {_sheet.Header.Cells.Length}.";
            return _reporter.LeaveOut(inRow, InvalidLabelFile, cause + hint);
        }

        var (labels, units) = (LabelDictionary.New(molecule.Properties), LabelDictionary.New(molecule.Units));
        foreach (LabelColumn column in Columns)
        {
            if (column.Read(row, out double value, out string? unit) is { } cause)
            {
                return _reporter.LeaveOut(inRow, InvalidNumber, cause);
            }

            // It replaces a label of its name even where it is empty, or two sources would be mixed in one target.
            units.Remove(column.Name);
            if (labels.Remove(column.Name))
            {
                _reporter.WarnOnce($"{_sheet.Path}: Columns replace labels of the same name that the molecules have.");
            }

            if (molecule.HasDerivativesOf(column.Name))
            {
                string why = $"the column {Quote(column.Name)} replaces their energy";
                _reporter.WarnOnce($"{_sheet.Path}: Forces and stress are dropped, as {why}.");
                molecule = molecule.WithoutDerivatives();
            }

            if (!double.IsNaN(value))
            {
                labels[column.Name] = value;
                units.SetIfAny(column.Name, unit);
            }
        }

        List<LabelColumn> empty = Columns.FindAll(column => !labels.ContainsKey(column.Name));
        if (needsValue && empty.Count == Columns.Count && empty is [var first, ..])
        {
            return _reporter.LeaveOut(inRow, MissingLabel, $"The row has no value for {Quote(first.Name)}.");
        }

        foreach (LabelColumn column in empty)
        {
            (string id, TableRow firstRow, int count) = _gaps.GetValueOrDefault(column, (molecule.Id, row, 0));
            _gaps[column] = (id, firstRow, count + 1);
        }

        return _packer.WithLabels(Describe(molecule, row), labels, units);
    }

    /// <summary>Gives one error for each column that had empty cells.</summary>
    public void ReportGaps()
    {
        foreach ((LabelColumn column, (string id, TableRow row, int count)) in _gaps)
        {
            string more = count == 1 ? "" : $" and {count - 1} more";
            string cause = $"The column {Quote(column.Name)} has no value for {Quote(id)}{more}.";
            _reporter.Fail(new QdfException(MissingLabel, $"{cause} The other labels were read.", _sheet.At(row)));
        }
    }

    private QdfMolecule Describe(QdfMolecule molecule, TableRow row)
    {
        string Cell(FieldMeaning meaning) => row[_described[meaning]];
        var texts = LabelDictionary.New(molecule.TextProperties);
        Texts.ForEach(i => texts.SetIfAny(_sheet.Header.Text(i), row[i] == "" ? null : row.Text(i)));

        // A code such as 007 is a number, whose zeros a table of results should keep.
        List<LabelColumn> padded = Columns.FindAll(label => row[label.Index] is ['0', >= '0' and <= '9', ..]);
        padded.ForEach(label => texts[label.Name] = row[label.Index]);
        int charge = RecordFields.ParseCharge(Cell(FieldMeaning.Charge)) ?? molecule.Charge;
        int? spin = SpinText.FromSpin(SpinText.Spin(Cell(FieldMeaning.Spin)), molecule.Atoms, charge);
        QdfMolecule described = molecule with
        {
            Split = RecordFields.ParseSplit(Cell(FieldMeaning.Split), _sheet.At(row), _reporter) ?? molecule.Split,
            Charge = charge,
            Multiplicity = SpinText.Multiplicity(Cell(FieldMeaning.Multiplicity)) ?? spin ?? molecule.Multiplicity,
            Smiles = molecule.Smiles ?? (texts.Remove("smiles", out string? smiles) ? smiles : null),
            TextProperties = _packer.Pack(texts),
        };
        if (described.Multiplicity != molecule.Multiplicity)
        {
            _reporter.WarnOfSpin(described with { Source = _sheet.At(row) });
        }

        return described;
    }
}
