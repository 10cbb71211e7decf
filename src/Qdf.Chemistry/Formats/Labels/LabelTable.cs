using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>A file of labels, joined to molecules by id as they stream past.</summary>
internal sealed partial class LabelTable
{
    private readonly LabelSheet _sheet;
    private readonly IReporter _reporter;
    private readonly RowLabels _labels;
    private readonly OrderedDictionary<string, Entry> _byId = [];
    private readonly Dictionary<string, Entry?> _byLooseId = [];
    private readonly Dictionary<string, Entry?> _byFolderAndName = [];

    /// <param name="wanted">Whether a label is to be read. The faults of other columns do not matter.</param>
    public LabelTable(string path, string? idColumn, Predicate<string> wanted, IReporter reporter)
    {
        Table[] Read(FileStream file)
        {
            using var packed = new PeekStream(file);
            using Stream? unpacked = new Archives(path, long.MaxValue, default).Decompress(packed, path);
            return TableFile.Read(unpacked ?? packed, path, reporter);
        }

        (_sheet, _reporter) = (LabelSheet.Find(InputFile.Use(path, Read), path, idColumn), reporter);
        _labels = new RowLabels(_sheet, wanted, reporter);
        if (!_labels.HasNumbers)
        {
            const string Cause = "No column beside the ids holds numbers.";
            throw LabelSheet.NotPlain(_sheet.Rows, path) ?? new(InvalidLabelFile, Cause, _sheet.At(_sheet.Header));
        }

        _sheet.Rows.ForEach(row => Add(new Entry(row.Text(_sheet.IdColumn), row, _sheet.At(row))));
    }

    /// <summary>Notes a molecule that is not wanted, so that its row is not reported as unmatched.</summary>
    public void PassOver(QdfMolecule molecule) => Find(molecule)?.Entry.TakenBy ??= molecule.Id;

    /// <summary>The molecule with its row's labels, or null after reporting why it has none.</summary>
    public QdfMolecule? Join(QdfMolecule molecule)
    {
        if (Find(molecule) is not var (entry, id))
        {
            return _reporter.LeaveOut(molecule, MissingLabel, $"{_sheet.Path} has no row with this id.");
        }

        if (entry.TakenBy == id)
        {
            string cause = $"More than one molecule is called {Quote(id)}, and each gets this row's labels.";
            _reporter.WarnOf("molecules that share a row", entry.Location, cause);
        }

        string? fault =
            (entry.TakenBy ??= id) != id ? $"The row fits two molecules, and was given to {Quote(entry.TakenBy)}."
            : entry.ContradictedOn is { } line ? $"Line {line} has the same id and other values."
            : null;
        return fault is null
            ? _labels.Apply(molecule with { Id = id }, entry.Row, needsValue: true)
            : _reporter.LeaveOut(molecule with { Id = id, Source = entry.Location }, DuplicateLabel, fault);
    }

    /// <summary>Reports the empty cells, and the rows that no molecule asked for.</summary>
    public void Finish()
    {
        List<Entry> unmatched = [.. _byId.Values.Where(entry => entry.TakenBy is null)];
        if (unmatched is [var first, ..])
        {
            string ids = Some(unmatched.Select(entry => entry.Id));
            _reporter.Warn($"{first.Location}: {unmatched.Count} of {_byId.Count} rows match no molecule: {ids}.");
        }

        unmatched.ForEach(entry => _reporter.Explain($"{entry.Location}: No molecule is called {Quote(entry.Id)}."));
        _labels.ReportGaps();
    }

    /// <summary>The same for water and water.xyz, for 007, 7 and 7.0, and for QM9's two names. CO is not Co.</summary>
    private static string Loosen(string id)
    {
        // macOS spells é in file names as two characters. Normalize throws on the code points that are left alone here.
        id = id.Any(letter => char.IsSurrogate(letter) || letter >= '\uFDD0') ? id : id.Normalize();
        id = FileFormat.Named(id) is { Reach: not Reach.Nowhere } ? FileNames.Stem(id.Replace('\\', '/')) : id;
        return Numbered().Replace(id, match => $"{(match.Groups[1].Success ? "gdb_" : "")}{match.Groups[2]}");
    }

    [GeneratedRegex($@"^({Qm9Record.IdPrefix}|gdb_)?0*([0-9]+)(\.0+)?$")]
    private static partial Regex Numbered();

    private void Add(Entry entry)
    {
        if (entry.Id == "")
        {
            _reporter.WarnOf("rows without an id", entry.Location, "The row has no id, and is not read.");
        }
        else if (!_byId.TryAdd(entry.Id, entry))
        {
            Entry first = _byId[entry.Id];
            bool differs = _labels.Columns.Exists(column => first.Row[column.Index] != entry.Row[column.Index]);
            first.ContradictedOn ??= differs ? entry.Row.Line : null;
        }
        else
        {
            // A loose name that fits two rows fits none.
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

    /// <summary>Its row, and its id from now on: one that is found by its folder has no name of its own.</summary>
    private (Entry Entry, string Id)? Find(QdfMolecule molecule)
    {
        if ((Find(molecule.Id) ?? Find(molecule.Alias ?? "")) is { } named)
        {
            return (named, molecule.Id);
        }

        string path = molecule.Source?.Path ?? "";
        (string folder, string stem) = (Path.GetFileName(Path.GetDirectoryName(path)) ?? "", FileNames.Stem(path));
        return stem != molecule.Id && stem != molecule.Alias ? null
            : _byFolderAndName.GetValueOrDefault($"{folder}/{Loosen(stem)}") is { } placed
                ? (placed, $"{folder}/{stem}")
            : Find(folder) is { } entry && FileNames.StandsForFolder(path) ? (entry, folder)
            : null;
    }

    private Entry? Find(string id) => _byId.GetValueOrDefault(id) ?? _byLooseId.GetValueOrDefault(Loosen(id));

    private sealed record Entry(string Id, TableRow Row, SourceLocation Location)
    {
        public long? ContradictedOn { get; set; }

        public string? TakenBy { get; set; }
    }
}
