namespace Qdf.Chemistry.Formats;

/// <summary>What the name of a file or archive entry says about it.</summary>
internal static class FileNames
{
    private static readonly Dictionary<string, DataSplit> Splits = new(StringComparer.OrdinalIgnoreCase)
    {
        ["train"] = DataSplit.Train,
        ["training"] = DataSplit.Train,
        ["test"] = DataSplit.Test,
        ["val"] = DataSplit.Validation,
        ["valid"] = DataSplit.Validation,
        ["validation"] = DataSplit.Validation,
    };

    public static string Stem(string path) => Path.GetFileNameWithoutExtension(WithoutCompression(path));

    public static string Extension(string path) => Path.GetExtension(path).ToLowerInvariant();

    /// <summary>The extension before any compression's. Turbomole's file "coord" is all extension.</summary>
    public static string Kind(string path) =>
        Path.GetFileName(WithoutCompression(path)) is "coord" ? ".coord" : Extension(WithoutCompression(path));

    public static bool MayBeSmilesTable(string path) => FileFormat.Named(path)?.Extensions[0] is ".csv" or ".smi";

    public static bool IsReadAnywhere(string path) =>
        FileFormat.Named(path)?.Reach == Reach.Anywhere
        || Kind(path) is ".tar" or ".tgz" or ".tbz" or ".tbz2" or ".txz" or ".zip";

    /// <summary>Which files of a folder to read. That of a calculation holds one molecule in many formats.</summary>
    public static Predicate<string> WantedAmong(string[] paths)
    {
        bool hasStructures = paths.Any(path => FileFormat.Named(path)?.Extensions[0] is ".xyz" or ".sdf");
        HashSet<string> finished = [.. paths.Where(path => Kind(path) is ".log" or ".out").Select(Stem)];
        bool HasOutput(string path) =>
            FileFormat.Named(path)?.Extensions[0] is ".gjf" or ".inp" && finished.Contains(Stem(path));
        return path =>
            IsReadAnywhere(path)
            || (!hasStructures && FileFormat.Named(path)?.Reach == Reach.Folder && !HasOutput(path));
    }

    /// <summary>Whether a program gives this name to the structure of every calculation.</summary>
    public static bool IsChosenByProgram(string stem) =>
        stem is "xtbopt" or "crest_best" or "crestopt" or "coord" or "geo_end";

    /// <summary>Whether the molecule in this file is the one that its folder is named after.</summary>
    public static bool StandsForFolder(string path)
    {
        IEnumerable<string> folder = File.Exists(path) ? Directory.EnumerateFiles(Path.GetDirectoryName(path)!) : [];
        return IsChosenByProgram(Stem(path)) || folder.Where(file => Kind(file) == Kind(path)).Take(2).Count() == 1;
    }

    /// <summary>Hidden files, such as the ._ twins that macOS adds to archives, and our own notes on labels.</summary>
    public static bool IsIncidental(string path) =>
        Path.GetFileName(path).StartsWith('.') || path.EndsWith(TextLabels.NoteSuffix, StringComparison.Ordinal);

    public static DataSplit? SplitNamed(string word) => Splits.TryGetValue(word, out DataSplit split) ? split : null;

    /// <param name="needsSibling">A lone test.xyz is somebody's trial, and a test set only beside train.xyz.</param>
    public static DataSplit? SplitOf(string path, bool needsSibling)
    {
        DataSplit? split = SplitNamed(Stem(path));
        string ending = Path.GetFileName(path)[Stem(path).Length..];
        bool IsSibling(KeyValuePair<string, DataSplit> other) =>
            (other.Value == DataSplit.Train) != (split == DataSplit.Train)
            && File.Exists(Path.Join(Path.GetDirectoryName(path), other.Key + ending));
        return split is not null && (!needsSibling || Splits.Any(IsSibling)) ? split : null;
    }

    private static string WithoutCompression(string path) =>
        Extension(path) is ".gz" or ".bz2" or ".xz" ? path[..path.LastIndexOf('.')] : path;
}
