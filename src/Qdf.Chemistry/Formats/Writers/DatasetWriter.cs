namespace Qdf.Chemistry.Formats;

public enum DatasetFormat
{
    ExtendedXyz,

    /// <summary>The QDF authors' text format.</summary>
    Text,

    Sdf,
}

/// <summary>
/// Streams molecules to files that appear only on <see cref="Commit"/>. It refuses what it could not read back.
/// </summary>
internal abstract class DatasetWriter(string path, IReadOnlyList<string> files, IReporter reporter) : IDisposable
{
    private readonly Dictionary<string, TextOutput> _outputs = [];

    /// <summary>The files of molecules that will be written.</summary>
    public IReadOnlyList<string> Files => files;

    public long Count { get; private set; }

    /// <summary>
    /// Chooses the format by the extension. A path without one is a split folder in the authors' format.
    /// </summary>
    public static DatasetWriter For(string path, DatasetFormat? format, IReporter reporter)
    {
        if (FileNames.Extension(path) == ".xz")
        {
            throw new QdfException(
                DataErrors.UnknownFormat,
                "xz is only read. Write .gz or .bz2.",
                new SourceLocation(path)
            );
        }

        MoleculeFormat? named = Directory.Exists(path) ? null : FileNames.Format(path);
        bool folder = Directory.Exists(path) || !Path.HasExtension(path);
        return (format, named) switch
        {
            (DatasetFormat.ExtendedXyz, not MoleculeFormat.Sdf) or (null, MoleculeFormat.Xyz) => new ExtendedXyzWriter(
                path,
                reporter
            ),
            (DatasetFormat.Sdf, MoleculeFormat.Sdf or null) or (null, MoleculeFormat.Sdf) => new SdfWriter(
                path,
                reporter
            ),
            (DatasetFormat.Text or null, MoleculeFormat.AuthorsText) => new AuthorsTextWriter(
                path,
                splitFolder: false,
                reporter
            ),
            (DatasetFormat.Text, null) => new AuthorsTextWriter(path, splitFolder: true, reporter),
            (null, null) when folder => new AuthorsTextWriter(path, splitFolder: true, reporter),
            _ => throw new QdfException(
                DataErrors.UnknownFormat,
                "Use .xyz or .extxyz for extended XYZ, .sdf for SDF, and .txt or a folder for the authors' text format.",
                new SourceLocation(path)
            ),
        };
    }

    public void Write(QdfMolecule molecule)
    {
        if (!IsOneLine(molecule.Id) || !molecule.Properties.Keys.Concat(molecule.Units.Values).All(IsOneLine))
        {
            throw Refuse(molecule, "its id, a label's name or a unit is empty or has a control character");
        }

        if (
            molecule.Atoms.IsDefaultOrEmpty
            || !molecule.Properties.Values.All(double.IsFinite)
            || !molecule.Atoms.All(atom => double.IsFinite(atom.X + atom.Y + atom.Z))
        )
        {
            throw Refuse(molecule, "it has no atoms, or a number that is not finite");
        }

        if (molecule.FindMisfit() is { } misfit)
        {
            throw Refuse(molecule, misfit);
        }

        if (molecule.Density is not null)
        {
            WarnOnce($"{path}: The format does not keep densities.");
        }

        AtomicFile.Guard(path, () => WriteRecord(molecule));
        Count++;
    }

    public void Commit()
    {
        if (Count == 0)
        {
            throw new QdfException(
                DataErrors.NoMolecules,
                "There are no molecules to write, so nothing was written.",
                new SourceLocation(path)
            );
        }

        AtomicFile.Guard(path, () =>
        {
            foreach (string file in files)
            {
                Output(file).Close();
            }

            foreach (string file in files)
            {
                Output(file).Commit();
                WriteNote(file);
            }
        });
    }

    public void Dispose()
    {
        foreach (TextOutput output in _outputs.Values)
        {
            output.Dispose();
        }
    }

    protected abstract void WriteRecord(QdfMolecule molecule);

    protected virtual void WriteNote(string file) { }

    /// <summary>The split, state, labels and units, under the names that <see cref="RecordFields"/> reads.</summary>
    /// <param name="isTaken">Whether the format has another use for a name.</param>
    protected IEnumerable<(string Name, string Value)> Fields(QdfMolecule molecule, Predicate<string> isTaken)
    {
        // A charge of zero is stated where partial charges might add up to another.
        (string Name, string? Value)[] described =
        [
            ("split", molecule.Split?.ToString()),
            (
                "charge",
                molecule.Charge != 0 || molecule.AtomProperties.Count > 0 ? NumberText.Write(molecule.Charge) : null
            ),
            ("multiplicity", molecule.Multiplicity is { } multiplicity ? NumberText.Write(multiplicity) : null),
            (
                "implicit_hydrogens",
                molecule.ImplicitHydrogens > 0 ? NumberText.Write(molecule.ImplicitHydrogens) : null
            ),
        ];
        foreach ((string name, string? value) in described.Where(field => field.Value is not null))
        {
            yield return (name, value!);
        }

        foreach ((string name, double value) in molecule.Properties)
        {
            string? unit = molecule.Units.GetValueOrDefault(name);
            string unitKey = name + RecordFields.UnitSuffix;
            if (
                RecordFields.IsReserved(name)
                || isTaken(name)
                || (unit is not null && RecordFields.HasMeaning(unitKey))
            )
            {
                throw Refuse(molecule, $"the label name {Words.Quote(name)} means something else in this format");
            }

            yield return (name, NumberText.Write(value));
            if (unit is not null)
            {
                yield return (unitKey, unit);
            }
        }
    }

    /// <summary>
    /// For formats without arrays. A structure is still itself without its forces, but not without its cell.
    /// </summary>
    protected void CheckArrays(QdfMolecule molecule)
    {
        if (molecule.Cell is not null)
        {
            throw Refuse(molecule, "the format has no place for a cell. Extended XYZ can hold it");
        }

        if (molecule.HasDerivatives() || molecule.AtomProperties.Count > 0)
        {
            WarnOnce($"{path}: The format does not keep forces or other per-atom numbers. Extended XYZ does.");
        }
    }

    protected void WarnOnce(string message) => RepeatedWarnings.For(reporter).Once(message);

    protected TextOutput Output(string file) =>
        _outputs.TryGetValue(file, out TextOutput? output) ? output : _outputs[file] = new TextOutput(file);

    protected QdfException Refuse(QdfMolecule molecule, string cause) =>
        new(
            DataErrors.NotRepresentable,
            $"{Words.Quote(molecule.Id)} cannot be written without loss: {cause}. Nothing was written.",
            new SourceLocation(path)
        );

    private static bool IsOneLine(string text) =>
        !string.IsNullOrWhiteSpace(text) && !text.Any(letter => char.IsControl(letter) && letter != '\t');
}
