namespace Qdf.Chemistry.Formats;

internal enum MoleculeFormat
{
    Xyz,
    Sdf,
    AuthorsText,
    Smiles,
    Npz,
    AseDatabase,
    Cube,
}

/// <summary>What the name of a file or archive entry says about it.</summary>
internal static class FileNames
{
    private static readonly (string Name, DataSplit Split)[] Splits =
    [
        ("train", DataSplit.Train),
        ("training", DataSplit.Train),
        ("test", DataSplit.Test),
        ("val", DataSplit.Validation),
        ("valid", DataSplit.Validation),
        ("validation", DataSplit.Validation),
    ];

    public static string WithoutCompression(string path) =>
        Extension(path) is ".gz" or ".bz2" or ".xz" ? path[..path.LastIndexOf('.')] : path;

    public static string Stem(string path) => Path.GetFileNameWithoutExtension(WithoutCompression(path));

    public static string Extension(string path) => Path.GetExtension(path).ToLowerInvariant();

    /// <summary>The extension before any compression's.</summary>
    public static string Kind(string path) => Extension(WithoutCompression(path));

    public static MoleculeFormat? Format(string path) =>
        Kind(path) switch
        {
            ".xyz" or ".extxyz" or ".exyz" => MoleculeFormat.Xyz,
            ".sdf" or ".sd" or ".mol" or ".mdl" => MoleculeFormat.Sdf,
            ".txt" => MoleculeFormat.AuthorsText,
            ".db" => MoleculeFormat.AseDatabase,
            ".cube" or ".cub" => MoleculeFormat.Cube,
            ".npz" => MoleculeFormat.Npz,
            ".smi" or ".smiles" or ".ism" => MoleculeFormat.Smiles,
            _ => null,
        };

    public static bool IsTable(string path) => Kind(path) is ".csv" or ".tsv" or ".xlsx";

    public static bool MayBeSmilesTable(string path) => IsTable(path) || Format(path) == MoleculeFormat.Smiles;

    /// <summary>Whether the file is read wherever it lies, in a folder or an archive.</summary>
    public static bool MayHoldMolecules(string path) =>
        Format(path) is MoleculeFormat.Xyz or MoleculeFormat.Sdf or MoleculeFormat.AuthorsText
        || Kind(path) is ".tar" or ".tgz" or ".tbz" or ".tbz2" or ".txz" or ".zip";

    public static bool MayBeJobInput(string path) => Kind(path) is ".gjf" or ".com" or ".gau" or ".inp";

    public static bool MayBeJobOutput(string path) => Kind(path) is ".log" or ".out";

    public static bool MayBeOfProgram(string path) =>
        MayBeJobInput(path)
        || MayBeJobOutput(path)
        || Kind(path) is ".pdb" or ".ent" or ".mol2" or ".tmol" or ".coord"
        || Path.GetFileName(WithoutCompression(path)) == "coord";

    /// <summary>Whether a program gives this name to the structure of every calculation.</summary>
    public static bool IsChosenByProgram(string stem) =>
        stem is "xtbopt" or "crest_best" or "crestopt" or "coord" or "geo_end";

    /// <summary>Whether the molecule in this file is the one that its folder is named after.</summary>
    public static bool StandsForFolder(string path) =>
        IsChosenByProgram(Stem(path))
        || (
            File.Exists(path)
            && Directory
                .EnumerateFiles(Path.GetDirectoryName(path)!)
                .Where(file => Kind(file) == Kind(path))
                .Take(2)
                .Count() == 1
        );

    /// <summary>Hidden files, such as the ._ twins that macOS adds to archives, and our own notes on labels.</summary>
    public static bool IsIncidental(string path) =>
        Path.GetFileName(path).StartsWith('.') || path.EndsWith(TextLabels.NoteSuffix, StringComparison.Ordinal);

    public static DataSplit? SplitNamed(ReadOnlySpan<char> word)
    {
        foreach ((string name, DataSplit split) in Splits)
        {
            if (word.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                return split;
            }
        }

        return null;
    }

    /// <summary>
    /// A lone test.xyz is somebody's trial, so outside the authors' format the name counts only beside its siblings.
    /// </summary>
    public static DataSplit? SplitOf(string path, MoleculeFormat format)
    {
        string stem = Stem(path);
        if (SplitNamed(stem) is not { } split)
        {
            return null;
        }

        string ending = Path.GetFileName(path)[stem.Length..];
        return
            format == MoleculeFormat.AuthorsText
            || Splits.Any(other =>
                (other.Split == DataSplit.Train) != (split == DataSplit.Train)
                && File.Exists(Path.Join(Path.GetDirectoryName(path), other.Name + ending))
            )
            ? split
            : null;
    }
}
