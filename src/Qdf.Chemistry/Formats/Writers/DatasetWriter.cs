namespace Qdf.Chemistry.Formats;

public enum DatasetFormat
{
    ExtendedXyz,

    /// <summary>The QDF authors' text format.</summary>
    Text,
}

/// <summary>Streams molecules to files that appear only on <see cref="Commit"/>. It refuses what it could not read back.</summary>
internal abstract class DatasetWriter(string path, IReadOnlyList<string> files) : IDisposable
{
    private readonly Dictionary<string, TextOutput> _outputs = [];

    /// <summary>The files of molecules that will be written.</summary>
    public IReadOnlyList<string> Files => files;

    public long Count { get; private set; }

    /// <summary>Chooses the format by the extension. A path without one is a split folder in the authors' format.</summary>
    public static DatasetWriter For(string path, DatasetFormat? format, IReporter reporter)
    {
        MoleculeFormat? named = Directory.Exists(path) ? null : FileNames.Format(path);
        bool folder = Directory.Exists(path) || !Path.HasExtension(path);
        return (format, named) switch
        {
            (DatasetFormat.ExtendedXyz, not MoleculeFormat.Sdf) or (null, MoleculeFormat.Xyz) => new ExtendedXyzWriter(path),
            (DatasetFormat.Text or null, MoleculeFormat.AuthorsText) => new AuthorsTextWriter(path, splitFolder: false, reporter),
            (DatasetFormat.Text, null) => new AuthorsTextWriter(path, splitFolder: true, reporter),
            (null, null) when folder => new AuthorsTextWriter(path, splitFolder: true, reporter),
            _ => throw new QdfException(
                DataErrors.UnknownFormat, "Use .xyz or .extxyz for extended XYZ, and .txt or a folder for the authors' text format.", new SourceLocation(path)),
        };
    }

    public void Write(QdfMolecule molecule)
    {
        if (!IsOneLine(molecule.Id) || !molecule.Properties.Keys.Concat(molecule.Units.Values).All(IsOneLine))
        {
            throw Refuse(molecule, "its id, a label's name or a unit is empty or has a control character");
        }

        if (molecule.Atoms.IsDefaultOrEmpty || !molecule.Properties.Values.All(double.IsFinite) || !molecule.Atoms.All(atom => double.IsFinite(atom.X + atom.Y + atom.Z)))
        {
            throw Refuse(molecule, "it has no atoms, or a number that is not finite");
        }

        AtomicFile.Guard(path, () => WriteRecord(molecule));
        Count++;
    }

    public void Commit()
    {
        if (Count == 0)
        {
            throw new QdfException(DataErrors.NoMolecules, "There are no molecules to write, so nothing was written.", new SourceLocation(path));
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

    protected virtual void WriteNote(string file)
    {
    }

    protected TextOutput Output(string file) => _outputs.TryGetValue(file, out TextOutput? output) ? output : _outputs[file] = new TextOutput(file);

    protected QdfException Refuse(QdfMolecule molecule, string cause) =>
        new(DataErrors.NotRepresentable, $"{Words.Quote(molecule.Id)} cannot be written without loss: {cause}. Nothing was written.", new SourceLocation(path));

    private static bool IsOneLine(string text) => !string.IsNullOrWhiteSpace(text) && !text.Any(letter => char.IsControl(letter) && letter != '\t');
}
