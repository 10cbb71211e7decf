using System.IO.Compression;
using ICSharpCode.SharpZipLib.BZip2;

namespace Qdf.Chemistry.Formats;

public enum DatasetFormat
{
    ExtendedXyz,

    /// <summary>The QDF authors' text format.</summary>
    Text,

    Sdf,

    /// <summary>A table of ids, labels and results, without coordinates.</summary>
    Csv,
}

/// <summary>Streams molecules to files that appear only on <see cref="Commit"/>, and refuses to lose data.</summary>
internal abstract class DatasetWriter(string path, IReporter reporter) : IDisposable
{
    protected const string UseXyz = "Extended XYZ can hold it";

    private readonly Dictionary<string, (AtomicFile File, StreamWriter Text)> _outputs = [];

    /// <summary>The files of molecules that will be written.</summary>
    public IReadOnlyList<string> Files { get; protected init; } = [path];

    public long Count { get; protected set; }

    protected string Destination => path;

    protected IReporter Reporter => reporter;

    /// <summary>Goes by the extension. A path without one is a split folder in the authors' format.</summary>
    public static DatasetWriter For(string path, DatasetFormat? format, IReporter reporter)
    {
        bool isFolder = Directory.Exists(path) || !Path.HasExtension(path);
        FileFormat? named = isFolder ? null : FileFormat.Named(path);
        format ??= isFolder ? DatasetFormat.Text : named?.Writer?.Name;
        FileFormat? chosen = Array.Find(FileFormat.All, each => each.Writer is { } writer && writer.Name == format);
        bool contradicts = named is { ExtensionSuffices: true, Writer: not null } && named != chosen;
        const string Choices =
            "Use .xyz or .extxyz for extended XYZ, .sdf for SDF, .csv for a table, and .txt or a folder for the "
            + "authors' text format, perhaps with .gz or .bz2 after it.";
        return chosen is null || contradicts || FileNames.Extension(path) is ".xz" or ".xlsx"
            ? throw new QdfException(UnknownFormat, Choices, new(path))
            : chosen.Writer!.Value.Open(path, reporter);
    }

    public void Write(QdfMolecule molecule) => Write(molecule.Id, molecule, []);

    /// <summary>Writes a result. In a file of structures, its columns are labels and texts.</summary>
    public virtual void Write(string id, QdfMolecule? molecule, IReadOnlyList<ResultColumn> results)
    {
        molecule = WithResults(molecule ?? throw Refuse(id, "it has no structure. Write a .csv file"), results);
        bool finite =
            !molecule.Atoms.IsDefaultOrEmpty
            && molecule.Atoms.All(atom => double.IsFinite(atom.X + atom.Y + atom.Z))
            && molecule.Properties.Values.All(double.IsFinite);
        string? cause =
            !molecule.Properties.Keys.Concat(molecule.Units.Values).Append(molecule.Id).All(IsOneLine)
                ? "its id, a label's name or a unit is empty or has a control character"
            : !finite ? "it has no atoms, or a number that is not finite"
            : molecule.FindMisfit();
        if (cause is not null)
        {
            throw Refuse(id, cause);
        }

        WarnOfLoss(molecule.Density is not null, "densities");
        AtomicFile.Guard(path, () => WriteRecord(molecule));
        Count++;
    }

    public virtual void Commit()
    {
        if (Count == 0)
        {
            throw new QdfException(NoMolecules, "There are no molecules to write, so nothing was written.", new(path));
        }

        // A full disk shows on closing, before anything has been replaced.
        AtomicFile.Guard(path, () => Files.ToList().ForEach(file => Output(file).Close()));
        AtomicFile.Guard(path, () => Files.ToList().ForEach(file => _outputs[file].File.Commit()));
    }

    public virtual void Dispose() => _outputs.Values.ToList().ForEach(output => output.File.Dispose());

    protected virtual void WriteRecord(QdfMolecule molecule) { }

    protected virtual QdfMolecule WithResults(QdfMolecule molecule, IReadOnlyList<ResultColumn> results) =>
        results.Where(column => !RecordFields.IsReserved(column.Name)).Aggregate(molecule, ResultColumn.AddTo);

    /// <summary>The split, state, labels and texts, under the names that <see cref="RecordFields"/> reads.</summary>
    /// <param name="isTaken">Whether the format has another use for a name.</param>
    protected IEnumerable<(string Name, string? Value)> Fields(QdfMolecule molecule, Predicate<string> isTaken)
    {
        // A charge of zero is stated where partial charges might add up to another.
        bool statesCharge = molecule.Charge != 0 || molecule.AtomProperties.Count > 0;
        List<(string Name, string? Value)> fields =
        [
            ("split", molecule.Split?.ToString()),
            ("charge", statesCharge ? NumberText.Write(molecule.Charge) : null),
            ("multiplicity", $"{molecule.Multiplicity}"),
            ("implicit_hydrogens", molecule.ImplicitHydrogens > 0 ? $"{molecule.ImplicitHydrogens}" : null),
        ];
        foreach ((string name, double value) in molecule.Properties)
        {
            (string unitKey, string? unit) = (name + RecordFields.UnitSuffix, molecule.Units.GetValueOrDefault(name));
            if (RecordFields.IsReserved(name) || isTaken(name) || (unit != null && RecordFields.HasMeaning(unitKey)))
            {
                throw Refuse(molecule.Id, $"the label name {Quote(name)} means something else in this format");
            }

            fields.AddRange((name, NumberText.Write(value)), (unitKey, unit));
        }

        foreach ((string name, string text) in molecule.TextProperties.Prepend(new("smiles", molecule.Smiles ?? "")))
        {
            bool free = IsOneLine(name) && !isTaken(name) && !molecule.Properties.ContainsKey(name);
            bool fits = free && (!RecordFields.IsReserved(name) || Same(name, "name")) && !SdfReader.EndsField(text);
            fields.Add((name, fits ? text.ReplaceLineEndings(" ") : null));
            WarnOfLoss(!fits && text != "", $"the text {Quote(name)}");
        }

        return fields.Where(field => !string.IsNullOrEmpty(field.Value));
    }

    /// <summary>For formats without arrays. A structure is itself without its forces, but not its cell.</summary>
    protected void CheckArrays(QdfMolecule molecule)
    {
        if (molecule.Cell is not null)
        {
            throw Refuse(molecule.Id, $"the format has no place for a cell. {UseXyz}");
        }

        bool hasArrays = molecule.HasDerivatives() || molecule.AtomProperties.Count > 0 || molecule.Velocities != null;
        WarnOfLoss(hasArrays, "forces or other per-atom numbers. Extended XYZ does");
        WarnOfLoss(!molecule.Constraints.IsEmpty, "constraints. Extended XYZ does");
    }

    protected void WarnOfLoss(bool isLost, string what)
    {
        if (isLost)
        {
            reporter.WarnOnce($"{path}: The format does not keep {what}.");
        }
    }

    protected StreamWriter Output(string file)
    {
        if (!_outputs.TryGetValue(file, out (AtomicFile File, StreamWriter Text) output))
        {
            output.File = new AtomicFile(file, tidiesFolder: true);
            output.Text = FileNames.Extension(file) switch
            {
                ".gz" => new(new GZipStream(output.File.Stream, CompressionLevel.Optimal)),
                ".bz2" => new(new BZip2OutputStream(output.File.Stream)),
                _ => new(output.File.Stream),
            };
            _outputs[file] = output;
        }

        return output.Text;
    }

    protected QdfException Refuse(string id, string cause) =>
        new(NotRepresentable, $"{Quote(id)} cannot be written without loss: {cause}. Nothing was written.", new(path));

    private static bool IsOneLine(string text) =>
        !string.IsNullOrWhiteSpace(text) && !text.Any(letter => char.IsControl(letter) && letter != '\t');
}
