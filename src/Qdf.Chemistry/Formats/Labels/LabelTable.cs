namespace Qdf.Chemistry.Formats;

/// <summary>A CSV file of labels, joined to molecules by id as they stream past.</summary>
internal sealed class LabelTable
{
    private readonly string _path;
    private readonly IReporter _reporter;
    private readonly List<LabelColumn> _columns;
    private readonly int _splitColumn;
    private readonly int _chargeColumn;
    private readonly OrderedDictionary<string, Entry> _byId = new(StringComparer.Ordinal);
    private readonly Dictionary<string, Entry?> _byLooseId = new(StringComparer.Ordinal);
    private readonly Dictionary<LabelColumn, (Entry First, int Count)> _gaps = [];
    private IReadOnlyDictionary<string, string> _units = LabelDictionary.NoUnits;

    /// <param name="wanted">Whether a label is to be read. The faults of other columns do not matter.</param>
    public LabelTable(string text, string path, string? idColumn, Predicate<string> wanted, IReporter reporter)
    {
        (_path, _reporter) = (path, reporter);
        var sheet = LabelSheet.Find(text, path, idColumn);
        if (sheet.Rows is [.., { Unclosed: true } last])
        {
            throw new QdfException(DataErrors.InvalidLabelFile, "A quotation mark in this row is never closed.", At(last));
        }

        _columns = LabelColumn.Find(sheet, path, reporter).FindAll(column => wanted(column.Name));
        (_splitColumn, _chargeColumn) = (LabelColumn.IndexOf(sheet, "split"), LabelColumn.IndexOf(sheet, "charge"));
        foreach (CsvRow row in sheet.Rows)
        {
            Add(new Entry(row[sheet.IdColumn], row), sheet);
        }
    }

    private RepeatedWarnings Warnings => RepeatedWarnings.For(_reporter);

    /// <summary>Notes a molecule that is not wanted, so that its row is not reported as unmatched.</summary>
    public void PassOver(QdfMolecule molecule)
    {
        if (Find(molecule) is { } entry)
        {
            entry.TakenBy ??= molecule.Id;
        }
    }

    /// <summary>The molecule with its row's labels, or null after reporting why it has none.</summary>
    public QdfMolecule? Join(QdfMolecule molecule)
    {
        if (Find(molecule) is not { } entry)
        {
            return LeaveOut(molecule, DataErrors.MissingLabel, $"{_path} has no row with this id.", molecule.Source);
        }

        if (entry.TakenBy == molecule.Id)
        {
            Warnings.Add("molecules that share a row", $"{At(entry.Row)}: More than one molecule is called {Words.Quote(molecule.Id)}, and each gets this row's labels.");
        }
        else if ((entry.TakenBy ??= molecule.Id) != molecule.Id)
        {
            return LeaveOut(molecule, DataErrors.DuplicateLabel, $"The row fits two molecules, and was given to {Words.Quote(entry.TakenBy)}.", At(entry.Row));
        }

        return entry.Fault is var (errorId, cause) ? LeaveOut(molecule, errorId, cause, At(entry.Row)) : Label(molecule, entry);
    }

    /// <summary>Reports the empty cells, and the rows that no molecule asked for.</summary>
    public void Finish()
    {
        List<Entry> unmatched = [.. _byId.Values.Where(entry => entry.TakenBy is null)];
        if (unmatched is [var first, ..])
        {
            _reporter.Warn($"{At(first.Row)}: {unmatched.Count} of {_byId.Count} rows match no molecule: {Words.Some(unmatched.Select(entry => entry.Id), unmatched.Count)}.");
            unmatched.ForEach(entry => _reporter.Explain($"{At(entry.Row)}: No molecule is called {Words.Quote(entry.Id)}."));
        }

        foreach ((LabelColumn column, (Entry entry, int count)) in _gaps)
        {
            string others = count == 1 ? "" : $" and {count - 1} more";
            _reporter.Fail(new QdfException(
                DataErrors.MissingLabel, $"The column {Words.Quote(column.Name)} has no value for {Words.Quote(entry.Id)}{others}. The other labels were read.", At(entry.Row)));
        }
    }

    /// <summary>The same for water and water.xyz, for 007 and 7, and for QM9's two names of a molecule. Letter case counts: CO is not Co.</summary>
    private static string Loosen(string id)
    {
        // macOS spells é in file names as two characters. Normalize throws on the code points that are left alone here.
        id = id.Any(letter => char.IsSurrogate(letter) || letter >= '\uFDD0') ? id : id.Normalize();
        id = FileNames.Format(id) is null ? id : FileNames.Stem(id.Replace('\\', '/'));
        string prefix = Array.Find([Qm9Record.IdPrefix, "gdb_"], start => id.StartsWith(start, StringComparison.Ordinal)) ?? "";
        return NumberText.IsDigits(id.AsSpan(prefix.Length)) ? $"{(prefix == "" ? "" : "gdb_")}0{id[prefix.Length..].TrimStart('0')}" : id;
    }

    private void Add(Entry entry, LabelSheet sheet)
    {
        if (entry.Id == "")
        {
            Warnings.Add("rows without an id", $"{At(entry.Row)}: The row has no id, and is not read.");
        }
        else if (!_byId.TryAdd(entry.Id, entry))
        {
            Entry first = _byId[entry.Id];
            if (_columns.Exists(column => first.Row[column.Index] != entry.Row[column.Index]))
            {
                first.Fault ??= (DataErrors.DuplicateLabel, $"Line {entry.Row.Line} has the same id and other values.");
            }
        }
        else
        {
            string loose = Loosen(entry.Id);
            _byLooseId[loose] = _byLooseId.ContainsKey(loose) ? null : entry;
            if (entry.Row.Cells.Length > sheet.Header.Cells.Length)
            {
                string hint = sheet.Separator == ',' ? " Decimal commas need quotes, or semicolons between cells." : "";
                entry.Fault = (DataErrors.InvalidLabelFile, $"The row has {entry.Row.Cells.Length} cells, and the header {sheet.Header.Cells.Length}.{hint}");
            }
        }
    }

    private Entry? Find(QdfMolecule molecule) => Find(molecule.Id) ?? (molecule.Alias is null ? null : Find(molecule.Alias));

    private Entry? Find(string id) => _byId.GetValueOrDefault(id) ?? _byLooseId.GetValueOrDefault(Loosen(id));

    private QdfMolecule? Label(QdfMolecule molecule, Entry entry)
    {
        var labels = new Dictionary<string, double>(molecule.Properties, StringComparer.OrdinalIgnoreCase);
        var units = new Dictionary<string, string>(molecule.Units, StringComparer.OrdinalIgnoreCase);
        var empty = new List<LabelColumn>();
        foreach (LabelColumn column in _columns)
        {
            if (column.Read(entry.Row, out double value, out string? unit) is { } cause)
            {
                return LeaveOut(molecule, DataErrors.InvalidNumber, cause, At(entry.Row));
            }

            // The column replaces a label of its name even where it is empty, or two sources would be mixed in one target.
            units.Remove(column.Name);
            if (labels.Remove(column.Name))
            {
                Warnings.Once($"{_path}: Columns replace the labels of the same name that the molecules have.");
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

        if (empty.Count == _columns.Count && empty is [var first, ..])
        {
            return LeaveOut(molecule, DataErrors.MissingLabel, $"The row has no value for {Words.Quote(first.Name)}.", At(entry.Row));
        }

        empty.ForEach(column => _gaps[column] = _gaps.TryGetValue(column, out var gap) ? (gap.First, gap.Count + 1) : (entry, 1));
        _units = LabelDictionary.Share(units, _units);
        return Describe(molecule, entry.Row) with { Properties = new LabelDictionary<double>(labels), Units = _units };
    }

    private QdfMolecule Describe(QdfMolecule molecule, CsvRow row)
    {
        DataSplit? split = FileNames.SplitNamed(row[_splitColumn]);
        if (split is null && row[_splitColumn] != "")
        {
            Warnings.UnknownSplit(At(row), row[_splitColumn]);
        }

        int charge = RecordFields.ParseCharge(row[_chargeColumn]) ?? molecule.Charge;
        if (charge != 0 && charge != molecule.Charge)
        {
            Warnings.Charged(At(row), molecule.Id, charge);
        }

        return molecule with { Split = split ?? molecule.Split, Charge = charge };
    }

    private QdfMolecule? LeaveOut(QdfMolecule molecule, string errorId, string cause, SourceLocation? location)
    {
        _reporter.Fail(DataErrors.LeftOut(molecule.Id, errorId, cause, location));
        return null;
    }

    private SourceLocation At(CsvRow row) => new(_path, row.Line);

    private sealed class Entry(string id, CsvRow row)
    {
        public string Id => id;

        public CsvRow Row => row;

        public (string ErrorId, string Cause)? Fault { get; set; }

        public string? TakenBy { get; set; }
    }
}
