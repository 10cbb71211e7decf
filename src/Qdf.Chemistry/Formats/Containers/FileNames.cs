namespace Qdf.Chemistry.Formats;

internal enum MoleculeFormat
{
    Xyz,
    Sdf,
    AuthorsText,
    Smiles,
    Npz,
}

/// <summary>What the name of a file or archive entry says about it.</summary>
internal static class FileNames
{
    private static readonly (string Name, DataSplit Split)[] Splits =
    [
        ("train", DataSplit.Train), ("training", DataSplit.Train), ("test", DataSplit.Test),
        ("val", DataSplit.Validation), ("valid", DataSplit.Validation), ("validation", DataSplit.Validation),
    ];

    public static string WithoutCompression(string path) =>
        Extension(path) is ".gz" or ".bz2" ? path[..path.LastIndexOf('.')] : path;

    public static string Stem(string path) => Path.GetFileNameWithoutExtension(WithoutCompression(path));

    public static string Extension(string path) => Path.GetExtension(path).ToLowerInvariant();

    public static MoleculeFormat? Format(string path) => Extension(WithoutCompression(path)) switch
    {
        ".xyz" or ".extxyz" or ".exyz" => MoleculeFormat.Xyz,
        ".sdf" or ".sd" or ".mol" or ".mdl" => MoleculeFormat.Sdf,
        ".txt" => MoleculeFormat.AuthorsText,
        ".npz" => MoleculeFormat.Npz,
        ".smi" or ".smiles" or ".ism" => MoleculeFormat.Smiles,
        _ => null,
    };

    public static bool IsTable(string path) => Extension(WithoutCompression(path)) is ".csv" or ".tsv";

    public static bool MayBeSmilesTable(string path) => IsTable(path) || Format(path) == MoleculeFormat.Smiles;

    public static bool MayHoldMolecules(string path) =>
        Format(path) is not null || Extension(WithoutCompression(path)) is ".tar" or ".tgz" or ".tbz" or ".tbz2" or ".zip";

    /// <summary>Whether a program gives this name to the structure of every calculation.</summary>
    public static bool IsChosenByProgram(string stem) => stem is "xtbopt" or "crest_best" or "crestopt" or "coord" or "geo_end";

    /// <summary>Whether the molecule in this file is the one that its folder is named after.</summary>
    public static bool StandsForFolder(string path) => IsChosenByProgram(Stem(path)) || (File.Exists(path)
        && Directory.EnumerateFiles(Path.GetDirectoryName(path)!).Where(file => Format(file) == Format(path)).Take(2).Count() == 1);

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

    /// <summary>A lone test.xyz is somebody's trial, so outside the authors' format the name counts only beside its siblings.</summary>
    public static DataSplit? SplitOf(string path, MoleculeFormat format)
    {
        string stem = Stem(path);
        if (SplitNamed(stem) is not { } split)
        {
            return null;
        }

        string ending = Path.GetFileName(path)[stem.Length..];
        return format == MoleculeFormat.AuthorsText || Splits.Any(other =>
            (other.Split == DataSplit.Train) != (split == DataSplit.Train) && File.Exists(Path.Join(Path.GetDirectoryName(path), other.Name + ending)))
            ? split
            : null;
    }
}
