namespace Qdf.Chemistry.Formats;

/// <summary>Where a file is read without being named by the user.</summary>
internal enum Reach
{
    Nowhere,

    /// <summary>In a folder that has no XYZ or SDF files, which tend to hold the same molecules.</summary>
    Folder,

    /// <summary>In any folder or archive.</summary>
    Anywhere,
}

/// <summary>One row of the table of formats.</summary>
/// <param name="Signature">Whether a file's first bytes show it to be of this format.</param>
internal sealed record FileFormat(
    string[] Extensions,
    Reach Reach,
    Func<SourceFile, bool> Signature,
    Func<SourceFile, IEnumerable<QdfMolecule>> Read
)
{
    /// <summary>A file is of the first format that it fits, so distinctive signatures come before vague ones.</summary>
    public static readonly FileFormat[] All =
    [
        new([".csv", ".tsv", ".xlsx"], Reach.Nowhere, SmilesTable.Fits, SmilesTable.Read)
        {
            MayBeZip = true,
            Writer = (DatasetFormat.Csv, (path, reporter) => new TableWriter(path, reporter)),
        },
        new([".db"], Reach.Folder, AseDatabaseReader.Fits, AseDatabaseReader.Read),
        new([".npz"], Reach.Folder, NpzReader.Fits, NpzReader.Read) { MayBeZip = true },
        new([".cube", ".cub"], Reach.Folder, _ => false, CubeReader.Read) { ExtensionSuffices = true },
        new([".sdf", ".sd", ".mol", ".mdl"], Reach.Anywhere, SdfReader.Fits, SdfReader.Read)
        {
            ExtensionSuffices = true,
            Writer = (DatasetFormat.Sdf, (path, reporter) => new SdfWriter(path, reporter)),
        },
        new([".xyz", ".extxyz", ".exyz"], Reach.Anywhere, XyzReader.Fits, XyzReader.Read)
        {
            ExtensionSuffices = true,
            Writer = (DatasetFormat.ExtendedXyz, (path, reporter) => new ExtendedXyzWriter(path, reporter)),
        },
        new([".smi", ".smiles", ".ism"], Reach.Folder, SmilesList.Fits, SmilesList.Read) { ExtensionSuffices = true },
        new([".out"], Reach.Folder, OrcaOutput.Fits, file => new OrcaOutput(file).Read()),
        new([".log"], Reach.Folder, GaussianOutput.Fits, file => new GaussianOutput(file).Read()),
        new([".mol2"], Reach.Folder, Mol2Reader.Fits, Mol2Reader.Read),
        new([".coord", ".tmol"], Reach.Folder, TurbomoleReader.Fits, TurbomoleReader.Read),
        new([".pdb", ".ent"], Reach.Folder, PdbReader.Fits, PdbReader.Read),
        new([".inp"], Reach.Folder, OrcaInput.Fits, OrcaInput.Read),
        new([".gjf", ".com", ".gau"], Reach.Folder, GaussianInput.Fits, GaussianInput.Read),
        new([".txt"], Reach.Anywhere, AuthorsTextReader.Fits, AuthorsTextReader.Read)
        {
            Writer = (DatasetFormat.Text, (path, reporter) => new AuthorsTextWriter(path, reporter)),
        },
    ];

    /// <summary>Whether a file with such an extension is of this format even without the signature.</summary>
    public bool ExtensionSuffices { get; init; }

    /// <summary>Whether a zip file with such an extension is this format, and no archive of other files.</summary>
    public bool MayBeZip { get; init; }

    /// <summary>Its name for -Format, and what opens a path for writing.</summary>
    public (DatasetFormat Name, Func<string, IReporter, DatasetWriter> Open)? Writer { get; init; }

    /// <summary>The format that a path's extension stands for.</summary>
    public static FileFormat? Named(string path)
    {
        string extension = FileNames.Kind(path);
        return Array.Find(All, format => format.Extensions.Contains(extension));
    }

    /// <summary>A folder's .log may be anything, and counts only as one of the formats that are read there.</summary>
    public static FileFormat? Of(SourceFile file)
    {
        FileFormat? named = Named(file.Path);
        return All.Where(format => file.IsChosen || format.Reach == named?.Reach || format.Reach == Reach.Nowhere)
            .FirstOrDefault(format => (format.ExtensionSuffices && format == named) || format.Signature(file));
    }
}
