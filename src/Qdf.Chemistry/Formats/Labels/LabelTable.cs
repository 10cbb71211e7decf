namespace Qdf.Chemistry.Formats;

/// <summary>A CSV file of labels, joined to molecules by id as they stream past.</summary>
internal sealed class LabelTable
{
    private readonly string _path;
    private readonly IReporter _reporter;
    private readonly RowLabels _labels;
    private readonly OrderedDictionary<string, Entry> _byId = new(StringComparer.Ordinal);
    private readonly Dictionary<string, Entry?> _byLooseId = new(StringComparer.Ordinal);
    private readonly Dictionary<string, Entry?> _byFolderAndName = new(StringComparer.Ordinal);

    /// <param name="wanted">Whether a label is to be read. The faults of other columns do not matter.</param>
    public LabelTable(string text, string path, string? idColumn, Predicate<string> wanted, IReporter reporter)
    {
        (_path, _reporter) = (path, reporter);
        var sheet = LabelSheet.Find(text, path, idColumn);
        _labels = new RowLabels(sheet, path, wanted, reporter);
        if (!_labels.HasNumbers)
        {
            throw LabelSheet.CellThatIsNoNumber(sheet.Rows, path)
                ?? new QdfException(
                    DataErrors.InvalidLabelFile,
                    "No column beside the ids holds numbers.",
                    At(sheet.Header)
                );
        }

        foreach (CsvRow row in sheet.Rows)
        {
            Add(new Entry(row[sheet.IdColumn], row));
        }
    }

    private RepeatedWarnings Warnings => RepeatedWarnings.For(_reporter);

    /// <summary>Notes a molecule that is not wanted, so that its row is not reported as unmatched.</summary>
    public void PassOver(QdfMolecule molecule)
    {
        if (Find(molecule) is var (entry, id))
        {
            entry.TakenBy ??= id;
        }
    }

    /// <summary>The molecule with its row's labels, or null after reporting why it has none.</summary>
    public QdfMolecule? Join(QdfMolecule molecule)
    {
        if (Find(molecule) is not var (entry, id))
        {
            return LeaveOut(molecule, DataErrors.MissingLabel, $"{_path} has no row with this id.", molecule.Source);
        }

        molecule = id == molecule.Id ? molecule : molecule with { Id = id };
        if (entry.TakenBy == molecule.Id)
        {
            Warnings.Add(
                "molecules that share a row",
                $"{At(entry.Row)}: More than one molecule is called {Words.Quote(molecule.Id)}, and each gets this row's labels."
            );
        }
        else if ((entry.TakenBy ??= molecule.Id) != molecule.Id)
        {
            return LeaveOut(
                molecule,
                DataErrors.DuplicateLabel,
                $"The row fits two molecules, and was given to {Words.Quote(entry.TakenBy)}.",
                At(entry.Row)
            );
        }

        if (entry.ContradictedOn is { } line)
        {
            return LeaveOut(
                molecule,
                DataErrors.DuplicateLabel,
                $"Line {line} has the same id and other values.",
                At(entry.Row)
            );
        }

        (QdfMolecule? labelled, QdfException? problem) = _labels.Apply(molecule, entry.Row, needsValue: true);
        if (problem is not null)
        {
            _reporter.Fail(problem);
        }

        return labelled;
    }

    /// <summary>Reports the empty cells, and the rows that no molecule asked for.</summary>
    public void Finish()
    {
        List<Entry> unmatched = [.. _byId.Values.Where(entry => entry.TakenBy is null)];
        if (unmatched is [var first, ..])
        {
            _reporter.Warn(
                $"{At(first.Row)}: {unmatched.Count} of {_byId.Count} rows match no molecule: {Words.Some(unmatched.Select(entry => entry.Id), unmatched.Count)}."
            );
            unmatched.ForEach(entry =>
                _reporter.Explain($"{At(entry.Row)}: No molecule is called {Words.Quote(entry.Id)}.")
            );
        }

        foreach (QdfException gap in _labels.Gaps())
        {
            _reporter.Fail(gap);
        }
    }

    /// <summary>The same for water and water.xyz, for 007, 7 and 7.0,
    /// and for QM9's two names of a molecule. Letter case counts: CO is not Co.</summary>
    private static string Loosen(string id)
    {
        // macOS spells é in file names as two characters. Normalize throws on the code points that are left alone here.
        id = id.Any(letter => char.IsSurrogate(letter) || letter >= '\uFDD0') ? id : id.Normalize();
        id = FileNames.Format(id) is null && !FileNames.MayBeOfProgram(id) ? id : FileNames.Stem(id.Replace('\\', '/'));
        id =
            id.Split('.') is [var whole, [_, ..] zeros] && NumberText.IsDigits(whole) && zeros.Trim('0') == ""
                ? whole
                : id;
        string prefix = Array.Find([Qm9Record.IdPrefix, "gdb_"], start =>
            id.StartsWith(start, StringComparison.Ordinal)
        ) ?? "";
        return NumberText.IsDigits(id.AsSpan(prefix.Length))
            ? $"{(prefix == "" ? "" : "gdb_")}0{id[prefix.Length..].TrimStart('0')}"
            : id;
    }

    private void Add(Entry entry)
    {
        if (entry.Id == "")
        {
            Warnings.Add("rows without an id", $"{At(entry.Row)}: The row has no id, and is not read.");
        }
        else if (!_byId.TryAdd(entry.Id, entry))
        {
            Entry first = _byId[entry.Id];
            if (_labels.Columns.Exists(column => first.Row[column.Index] != entry.Row[column.Index]))
            {
                first.ContradictedOn ??= entry.Row.Line;
            }
        }
        else
        {
            string loose = Loosen(entry.Id);
            _byLooseId[loose] = _byLooseId.ContainsKey(loose) ? null : entry;
            if (entry.Id.Split('/', '\\') is [.., var folder, var file])
            {
                string place = $"{folder}/{Loosen(file)}";
                _byFolderAndName[place] = _byFolderAndName.ContainsKey(place) ? null : entry;
                _byLooseId[loose] = FileNames.IsChosenByProgram(loose) ? null : _byLooseId[loose];
            }
        }
    }

    /// <summary>
    /// The molecule's row, and its id from now on: one that is found by its folder has no name that tells it apart.
    /// </summary>
    private (Entry Entry, string Id)? Find(QdfMolecule molecule)
    {
        if ((Find(molecule.Id) ?? (molecule.Alias is null ? null : Find(molecule.Alias))) is { } named)
        {
            return (named, molecule.Id);
        }

        if (
            molecule.Source?.Path is not { } path
            || FileNames.Stem(path) is var stem && stem != molecule.Id && stem != molecule.Alias
        )
        {
            return null;
        }

        string folder = Path.GetFileName(Path.GetDirectoryName(path)) ?? "";
        return _byFolderAndName.GetValueOrDefault($"{folder}/{Loosen(stem)}") is { } placed
                ? (placed, $"{folder}/{stem}")
            : Find(folder) is { } entry && FileNames.StandsForFolder(path) ? (entry, folder)
            : null;
    }

    private Entry? Find(string id) => _byId.GetValueOrDefault(id) ?? _byLooseId.GetValueOrDefault(Loosen(id));

    private QdfMolecule? LeaveOut(QdfMolecule molecule, string errorId, string cause, SourceLocation? location)
    {
        _reporter.Fail(DataErrors.LeftOut(molecule.Id, errorId, cause, location));
        return null;
    }

    private SourceLocation At(CsvRow row) => _labels.At(row);

    private sealed class Entry(string id, CsvRow row)
    {
        public string Id => id;

        public CsvRow Row => row;

        public long? ContradictedOn { get; set; }

        public string? TakenBy { get; set; }
    }
}
