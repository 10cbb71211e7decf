namespace Qdf.Chemistry.Formats;

/// <summary>
/// Chooses the files of one folder to read. The folder of a calculation often holds one molecule in several formats.
/// </summary>
internal sealed class FolderFiles(IReadOnlyCollection<string> paths)
{
    private readonly bool _hasStructures = paths.Any(path =>
        !FileNames.IsIncidental(path) && FileNames.Format(path) is MoleculeFormat.Xyz or MoleculeFormat.Sdf
    );

    private readonly HashSet<string> _finished = [.. paths.Where(FileNames.MayBeJobOutput).Select(FileNames.Stem)];

    public bool Wants(string path) =>
        FileNames.MayHoldMolecules(path)
        || (
            !_hasStructures
            && (FileNames.Format(path) is not null || FileNames.MayBeOfProgram(path))
            && !IsInputOfOutput(path)
        );

    private bool IsInputOfOutput(string path) =>
        FileNames.MayBeJobInput(path) && _finished.Contains(FileNames.Stem(path));
}
