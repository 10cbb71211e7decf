namespace Qdf.Chemistry.Formats;

/// <summary>The QDF authors' format, as one file or as a folder of train.txt, val.txt and test.txt.</summary>
internal sealed class AuthorsTextWriter : DatasetWriter
{
    private readonly HashSet<string> _started = [];
    private TextLabels? _labels;
    private bool _needsNote;

    public AuthorsTextWriter(string path, IReporter reporter)
        : base(path, reporter)
    {
        if (Directory.Exists(path) || FileNames.Kind(path) != ".txt")
        {
            Files = [Path.Join(path, "train.txt"), Path.Join(path, "val.txt"), Path.Join(path, "test.txt")];
        }
    }

    private bool IsFolder => Files.Count > 1;

    public override void Commit()
    {
        base.Commit();
        foreach (string note in Files.Select(file => file + TextLabels.NoteSuffix))
        {
            Action write = () => AtomicFile.Write(note, _labels!.WriteNote);
            AtomicFile.Guard(note, _needsNote ? write : () => File.Delete(note));
        }
    }

    // The line of labels is what the authors' code trains on, so results stay out of it.
    protected override QdfMolecule WithResults(QdfMolecule molecule, IReadOnlyList<ResultColumn> results)
    {
        WarnOfLoss(results.Count > 0, "results and their flags. Extended XYZ, SDF and CSV do");
        return molecule;
    }

    protected override void WriteRecord(QdfMolecule molecule)
    {
        _labels ??= ChooseLabels(molecule);
        Check(molecule, _labels);
        string file = Files[IsFolder ? (int)molecule.Split!.Value : 0];
        string labels = NumberText.Write(_labels.Columns.Select(label => molecule.Properties[label.Name]));
        Output(file).Write($"{(_started.Add(file) ? "" : "\n")}{molecule.Id}\n{string.Join('\n', molecule.Atoms)}\n");
        Output(file).Write(labels == "" ? "" : $"{labels}\n");
    }

    private static bool Fits(QdfMolecule molecule, TextLabels labels) =>
        molecule.Properties.Count == labels.Columns.Count
        && labels.Columns.All(column =>
            molecule.Properties.ContainsKey(column.Name) && molecule.Units.GetValueOrDefault(column.Name) == column.Unit
        );

    private TextLabels ChooseLabels(QdfMolecule molecule)
    {
        LabelHeading Heading(string name) => new(name, molecule.Units.GetValueOrDefault(name));
        LabelHeading[] own = [.. molecule.Properties.Keys.Select(Heading)];
        TextLabels? named = own is [] ? null : TextLabels.FromName(Files[0], own.Length);

        // Whoever gets the file without its note goes by the name.
        if (named?.Columns[0].Unit is { } unit && Array.Find(own, label => (label.Unit ?? unit) != unit) is { } other)
        {
            throw Refuse(molecule.Id, $"the path says {unit}, and {Quote(other.Name)} is in {other.Unit}");
        }

        TextLabels implied = named ?? TextLabels.Numbered(TextLabels.Unnamed, null, own.Length);
        _needsNote = !Fits(molecule, implied);
        return _needsNote ? new TextLabels(own) : implied;
    }

    private void Check(QdfMolecule molecule, TextLabels labels)
    {
        string id = molecule.Id;
        bool unreadable = id != id.Trim().TrimStart('\uFEFF') || AtomLine.LooksLikeOne(id) || MolTable.IsVersioned(id);
        string? cause = molecule switch
        {
            { Split: null } when IsFolder => "it has no split. Use Split-QdfDataset first, or write one .txt file",
            { Charge: not 0 } => $"the format has no place for a charge. {UseXyz}",
            { Multiplicity: > 1 } => $"the format has no place for a multiplicity. {UseXyz}",
            _ when !Fits(molecule, labels) => $"its labels or their units differ from the first molecule's. {UseXyz}",
            _ => unreadable ? $"its id would not read back as one. {UseXyz}" : null,
        };
        if (cause is not null)
        {
            throw Refuse(id, cause);
        }

        CheckArrays(molecule);
        WarnOfLoss(molecule.ImplicitHydrogens > 0, "that molecules lack hydrogens");
        bool otherSplit = molecule.Split is { } split && split != FileNames.SplitOf(Files[0], needsSibling: false);
        WarnOfLoss(!IsFolder && otherSplit, "splits in one file. A folder or extended XYZ does");
    }
}
