namespace Qdf.Chemistry.Formats;

/// <summary>Gives a molecule what one row of a table says about it: labels, split, charge and multiplicity.</summary>
internal sealed class RowLabels
{
    private readonly LabelSheet _sheet;
    private readonly string _path;
    private readonly IReporter _reporter;
    private readonly (int Split, int Charge, int Multiplicity, int Spin) _described;
    private readonly Dictionary<LabelColumn, (string Id, CsvRow Row, int Count)> _gaps = [];
    private IReadOnlyDictionary<string, string> _units = LabelDictionary.NoUnits;

    /// <param name="wanted">Whether a label is to be read. The faults of other columns do not matter.</param>
    public RowLabels(LabelSheet sheet, string path, Predicate<string> wanted, IReporter reporter)
    {
        (_sheet, _path, _reporter) = (sheet, path, reporter);
        if (sheet.Rows is [.., { Unclosed: true } last])
        {
            throw new QdfException(
                DataErrors.InvalidLabelFile,
                "A quotation mark in this row is never closed.",
                At(last)
            );
        }

        List<LabelColumn> numeric = LabelColumn.Find(sheet, path, reporter);
        (HasNumbers, Columns) = (numeric.Count > 0, numeric.FindAll(column => wanted(column.Name)));
        int Column(FieldMeaning meaning) =>
            Array.FindIndex(sheet.Header.Cells, cell => RecordFields.MeaningOf(cell) == meaning);
        _described = (
            Column(FieldMeaning.Split),
            Column(FieldMeaning.Charge),
            Column(FieldMeaning.Multiplicity),
            Column(FieldMeaning.Spin)
        );
    }

    public bool HasNumbers { get; }

    public List<LabelColumn> Columns { get; }

    private RepeatedWarnings Warnings => RepeatedWarnings.For(_reporter);

    public SourceLocation At(CsvRow row) => new(_path, row.Line);

    /// <param name="needsValue">Whether a row with no label at all is a fault.</param>
    public Outcome Apply(QdfMolecule molecule, CsvRow row, bool needsValue)
    {
        Outcome LeftOut(string errorId, string cause) =>
            new(null, DataErrors.LeftOut(molecule.Id, errorId, cause, At(row)));
        if (row.Cells.Length > _sheet.Header.Cells.Length)
        {
            string hint = _sheet.Separator == ',' ? " Decimal commas need quotes, or semicolons between cells." : "";
            return LeftOut(
                DataErrors.InvalidLabelFile,
                $"The row has {row.Cells.Length} cells, and the header {_sheet.Header.Cells.Length}.{hint}"
            );
        }

        var labels = new Dictionary<string, double>(molecule.Properties, StringComparer.OrdinalIgnoreCase);
        var units = new Dictionary<string, string>(molecule.Units, StringComparer.OrdinalIgnoreCase);
        var empty = new List<LabelColumn>();
        foreach (LabelColumn column in Columns)
        {
            if (column.Read(row, out double value, out string? unit) is { } cause)
            {
                return LeftOut(DataErrors.InvalidNumber, cause);
            }

            // The column replaces a label of its name even where it is empty, or two sources would be mixed in one
            // target.
            units.Remove(column.Name);
            if (labels.Remove(column.Name))
            {
                Warnings.Once($"{_path}: Columns replace the labels of the same name that the molecules have.");
            }

            if (molecule.HasDerivativesOf(column.Name))
            {
                Warnings.Once(
                    $"{_path}: Forces and stress are dropped, as the column {Words.Quote(column.Name)} replaces their energy."
                );
                molecule = molecule.WithoutDerivatives();
            }

            if (double.IsNaN(value))
            {
                empty.Add(column);
                continue;
            }

            labels[column.Name] = value;
            if (unit is not null)
            {
                units[column.Name] = unit;
            }
        }

        if (needsValue && empty.Count == Columns.Count && empty is [var first, ..])
        {
            return LeftOut(DataErrors.MissingLabel, $"The row has no value for {Words.Quote(first.Name)}.");
        }

        empty.ForEach(column =>
            _gaps[column] = _gaps.TryGetValue(column, out var gap)
                ? gap with
                {
                    Count = gap.Count + 1,
                }
                : (molecule.Id, row, 1)
        );
        _units = LabelDictionary.Share(units, _units);
        return new(
            Describe(molecule, row) with
            {
                Properties = new LabelDictionary<double>(labels),
                Units = _units,
            },
            null
        );
    }

    /// <summary>One error for each column that had empty cells.</summary>
    public IEnumerable<QdfException> Gaps() =>
        _gaps.Select(gap => new QdfException(
            DataErrors.MissingLabel,
            $"The column {Words.Quote(gap.Key.Name)} has no value for {Words.Quote(gap.Value.Id)}"
                + $"{(gap.Value.Count == 1 ? "" : $" and {gap.Value.Count - 1} more")}. The other labels were read.",
            At(gap.Value.Row)
        ));

    private QdfMolecule Describe(QdfMolecule molecule, CsvRow row)
    {
        DataSplit? split = FileNames.SplitNamed(row[_described.Split]);
        if (split is null && row[_described.Split] != "")
        {
            Warnings.UnknownSplit(At(row), row[_described.Split]);
        }

        int charge = RecordFields.ParseCharge(row[_described.Charge]) ?? molecule.Charge;
        int? multiplicity = SpinText.Multiplicity(row[_described.Multiplicity])
            ?? SpinText.FromSpin(SpinText.Spin(row[_described.Spin]), molecule.Atoms, charge)
            ?? molecule.Multiplicity;
        Warnings.State(
            At(row),
            molecule.Id,
            charge == molecule.Charge ? 0 : charge,
            multiplicity == molecule.Multiplicity ? 1 : multiplicity
        );
        return molecule with { Split = split ?? molecule.Split, Charge = charge, Multiplicity = multiplicity };
    }
}
