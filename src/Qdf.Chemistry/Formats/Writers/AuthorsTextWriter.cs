namespace Qdf.Chemistry.Formats;

/// <summary>The QDF authors' format, as one file or as a folder of train.txt, val.txt and test.txt.</summary>
internal sealed class AuthorsTextWriter(string path, bool splitFolder, IReporter reporter)
    : DatasetWriter(
        path,
        splitFolder ? [Path.Join(path, "train.txt"), Path.Join(path, "val.txt"), Path.Join(path, "test.txt")] : [path],
        reporter
    )
{
    private readonly HashSet<string> _started = [];
    private TextLabels? _labels;
    private bool _needsNote;

    protected override void WriteRecord(QdfMolecule molecule)
    {
        _labels ??= ChooseLabels(molecule);
        Check(molecule, _labels);
        CheckArrays(molecule);
        string file = Files[splitFolder ? (int)molecule.Split!.Value : 0];
        TextOutput output = Output(file);
        output.Write(_started.Add(file) ? $"{molecule.Id}\n" : $"\n{molecule.Id}\n");
        output.WriteAtoms(molecule);
        for (int i = 0; i < _labels.Columns.Count; i++)
        {
            output.Write(molecule.Properties[_labels.Columns[i].Name]);
            output.Write(i + 1 < _labels.Columns.Count ? " " : "\n");
        }
    }

    protected override void WriteNote(string file)
    {
        if (_needsNote)
        {
            AtomicFile.Write(file + TextLabels.NoteSuffix, _labels!.WriteNote);
        }
        else
        {
            File.Delete(file + TextLabels.NoteSuffix);
        }
    }

    private static bool Fits(QdfMolecule molecule, TextLabels labels) =>
        molecule.Properties.Count == labels.Columns.Count
        && labels.Columns.All(column =>
            molecule.Properties.ContainsKey(column.Name) && molecule.Units.GetValueOrDefault(column.Name) == column.Unit
        );

    private TextLabels ChooseLabels(QdfMolecule molecule)
    {
        var own = new TextLabels([
            .. molecule.Properties.Keys.Select(name => new LabelHeading(name, molecule.Units.GetValueOrDefault(name))),
        ]);
        TextLabels? named = own.Columns is [] ? null : TextLabels.FromName(Files[0], own.Columns.Count);

        // Whoever gets the file without its note goes by the name.
        if (
            named is not null
            && own.Columns.FirstOrDefault(column => column.Unit is not null && column.Unit != named.Columns[0].Unit)
                is { } other
        )
        {
            throw Refuse(
                molecule,
                $"the path says {named.Columns[0].Unit}, and {Words.Quote(other.Name)} is in {other.Unit}"
            );
        }

        TextLabels implied = named ?? TextLabels.Numbered(TextLabels.Unnamed, null, own.Columns.Count);
        _needsNote = !Fits(molecule, implied);
        return _needsNote ? own : implied;
    }

    private void Check(QdfMolecule molecule, TextLabels labels)
    {
        const string UseXyz = "Extended XYZ can hold it";
        string id = molecule.Id;
        string? cause = molecule switch
        {
            { Split: null } when splitFolder => "it has no split. Use Split-QdfDataset first, or write one .txt file",
            { Charge: not 0 } => $"the format has no place for a charge. {UseXyz}",
            { Multiplicity: > 1 } => $"the format has no place for a multiplicity. {UseXyz}",
            _ when !Fits(molecule, labels) => $"its labels or their units differ from the first molecule's. {UseXyz}",
            _ when id != id.Trim().TrimStart('\uFEFF')
                    || AtomLine.LooksLikeOne(id)
                    || SdfReader.IsVersionedCountsLine(id) => $"its id would not read back as one. {UseXyz}",
            _ => null,
        };
        if (cause is not null)
        {
            throw Refuse(molecule, cause);
        }

        if (molecule.ImplicitHydrogens > 0)
        {
            WarnOnce($"{Files[0]}: The format does not record that molecules lack hydrogens.");
        }

        if (
            !splitFolder
            && molecule.Split is not null
            && molecule.Split != FileNames.SplitOf(Files[0], MoleculeFormat.AuthorsText)
        )
        {
            WarnOnce($"{Files[0]}: One text file does not keep splits. A folder or extended XYZ does.");
        }
    }
}
