namespace Qdf.Chemistry.Formats;

/// <summary>Descends through folders, archives and compression, and hands each file to its format's reader.</summary>
internal sealed class FileWalker(ReadContext context)
{
    private const long ProgressFromBytes = 16 << 20;
    private const int MoleculesPerProgress = 5000;

    private readonly List<string> _skipped = [];
    private bool _anyRead;

    /// <param name="contents">Is read as if it were the file of that name.</param>
    public static IEnumerable<QdfMolecule> Read(string path, Stream? contents, ReadContext context)
    {
        var walker = new FileWalker(context);
        IEnumerable<QdfMolecule> molecules =
            contents is not null ? walker.ReadFile(path, chosen: true, contents)
            : Directory.Exists(path) ? walker.ReadFolder(Path.GetFullPath(path))
            : walker.ReadFile(Path.GetFullPath(path), chosen: true);
        foreach (QdfMolecule molecule in context.Catching(path, molecules))
        {
            yield return molecule;
        }

        walker.Summarize(new SourceLocation(path));
    }

    private void Summarize(SourceLocation location)
    {
        const string NotRead = "Not read, as they are not molecule files or must be named";
        string skipped = _skipped is [] ? "" : $"{NotRead}: {Some(_skipped)}.";
        if (!_anyRead && context.LastProblem is null)
        {
            context.Reporter.Fail(new(NoMolecules, $"It holds no molecule file. {skipped}".TrimEnd(), location));
        }
        else if (skipped != "")
        {
            context.Reporter.WarnOf("folders or archives with other files", location, skipped);
        }
    }

    private IEnumerable<QdfMolecule> ReadFolder(string folder)
    {
        string[] paths = [.. Directory.GetFileSystemEntries(folder).Where(path => !FileNames.IsIncidental(path))];
        Predicate<string> isWanted = FileNames.WantedAmong(paths);
        IEnumerable<QdfMolecule> ReadChild(string path) =>
            !Directory.Exists(path) ? (isWanted(path) ? ReadFile(path, chosen: false) : Skip(path))
            : !context.Options.Recurse ? Skip(path, " (a folder: use -Recurse)")
            : new DirectoryInfo(path).LinkTarget is null ? ReadFolder(path)
            : Skip(path, " (a link)");

        IEnumerable<QdfMolecule> molecules = paths
            .Where(path => path != context.Options.LabelPath)
            .OrderBy(path => FileNames.SplitNamed(FileNames.Stem(path)))
            .ThenBy(path => path, StringComparer.Ordinal)
            .SelectMany(path => context.Catching(path, ReadChild(path)));
        foreach (QdfMolecule molecule in molecules)
        {
            yield return molecule;
        }
    }

    private IEnumerable<QdfMolecule> ReadFile(string path, bool chosen, Stream? contents = null)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        using Stream file = contents ?? InputFile.Open(path);
        long length = file.CanSeek ? file.Length : 0;
        long limit = Math.Max(context.Options.UnpackedBytes, ReadLimits.UnpackedRatio * length);
        var archives = new Archives(path, limit, context.Cancellation);
        (string activity, long count) = ($"Reading {Path.GetFileName(path)}", 0);
        foreach (QdfMolecule molecule in context.Catching(path, Unpack(new(path, () => file), chosen, archives, 0)))
        {
            if (length >= ProgressFromBytes && ++count % MoleculesPerProgress == 0)
            {
                double fraction = Math.Min(0.99, (double)file.Position / length);
                context.Reporter.Progress(activity, $"{count:N0} molecules", fraction);
            }

            yield return molecule;
        }

        if (count >= MoleculesPerProgress)
        {
            context.Reporter.Progress(activity, "Done", 1);
        }
    }

    /// <param name="depth">The layers of archives and compression around it.</param>
    private IEnumerable<QdfMolecule> Unpack(ArchiveEntry entry, bool chosen, Archives archives, int depth)
    {
        using var file = new SourceFile(entry.Path, entry.Open(), chosen, archives, context);
        if (depth > ReadLimits.ArchiveDepth)
        {
            string cause = $"Archives and compression are nested deeper than the limit of {ReadLimits.ArchiveDepth}.";
            throw file.Error(LimitExceeded, cause);
        }

        IEnumerable<QdfMolecule> ReadEntry(ArchiveEntry inner) =>
            FileNames.IsIncidental(inner.Path) ? []
            : FileNames.IsReadAnywhere(inner.Path)
                ? context.Catching(inner.Path, Unpack(inner, chosen: false, archives, depth + 1))
            : Skip(inner.Path);

        IEnumerable<QdfMolecule> molecules =
            archives.Decompress(file.Stream, file.Path) is { } contents
                ? Unpack(entry with { Open = () => contents }, chosen, archives, depth + 1)
            : FileFormat.Named(file.Path) is not { MayBeZip: true } && file.Entries is { } entries
                ? entries.SelectMany(ReadEntry)
            : ReadFormat(file);
        foreach (QdfMolecule molecule in molecules)
        {
            yield return molecule;
        }
    }

    private IEnumerable<QdfMolecule> ReadFormat(SourceFile file)
    {
        FileFormat? format = FileFormat.Of(file);
        _anyRead |= format is not null;
        return format?.Read(file) ?? (file.IsChosen ? throw file.Unknown() : Skip(file.Path));
    }

    private QdfMolecule[] Skip(string path, string why = "")
    {
        _skipped.Add(Path.GetFileName(path) + why);
        return [];
    }
}
