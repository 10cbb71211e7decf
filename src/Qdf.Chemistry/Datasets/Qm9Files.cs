using System.Globalization;

namespace Qdf.Chemistry.Datasets;

/// <summary>Finds QM9's files: under QDF_DATA, else in the cache, else by download.</summary>
internal sealed class Qm9Files(Qm9Sources sources, IReporter reporter, CancellationToken cancellation)
{
    private static readonly string[] ArchiveEndings = [".tar.bz2", ".tbz2", ".tar.gz", ".tgz", ".tar", ".zip"];

    public (string Path, string Sha256) FindArchive()
    {
        var published = sources.Archive;
        if (SuppliedArchive() is not { } path)
        {
            return (Obtain(published), published.Sha256);
        }

        string hash = PublishedFile.HashOf(path);
        if (hash != published.Sha256)
        {
            reporter.Warn(
                $"{path} is not the published QM9 archive (its SHA-256 differs), "
                    + "so results may not compare with published ones."
            );
        }

        return (path, hash);
    }

    /// <summary>The indices of the molecules whose geometry failed QM9's own consistency check.</summary>
    public HashSet<int> FindUncharacterized(string archive, bool archiveIsPublished)
    {
        var published = sources.Uncharacterized;
        string? path = sources.DataFolder is null ? null : Path.Combine(sources.DataFolder, published.Name);
        if (File.Exists(path))
        {
            if (PublishedFile.HashOf(path) != published.Sha256)
            {
                reporter.Warn(
                    $"{path} is not the published list (its SHA-256 differs), "
                        + "so other molecules than usual may be dropped."
                );
            }
        }
        else if (archiveIsPublished || IsCached(published))
        {
            path = Obtain(published);
        }
        else
        {
            reporter.Warn(
                $"There is no {published.Name} beside {archive}, so no molecule is dropped as uncharacterized."
            );
            return [];
        }

        // A row starts with its index. The lines of the heading start with words or rules.
        return
        [
            .. File.ReadLines(path)
                .Select(line => line.Split((char[]?)null, 2, StringSplitOptions.RemoveEmptyEntries).FirstOrDefault())
                .Select(first =>
                    int.TryParse(first, NumberStyles.None, CultureInfo.InvariantCulture, out int index) ? index : 0
                )
                .Where(index => index > 0),
        ];
    }

    private string? SuppliedArchive()
    {
        if (sources.DataFolder is not { } folder)
        {
            return null;
        }

        // macOS leaves a "._name" file beside each file that it copies to another file system.
        string[] names = !Directory.Exists(folder)
            ? []
            :
            [
                .. new DirectoryInfo(folder)
                    .EnumerateFiles()
                    .Select(file => file.Name)
                    .Where(name =>
                        !name.StartsWith('.')
                        && ArchiveEndings.Any(ending => name.EndsWith(ending, StringComparison.OrdinalIgnoreCase))
                    )
                    .Order(StringComparer.Ordinal),
            ];
        if (names.Length == 0)
        {
            reporter.Warn(
                $"QDF_DATA is set, but {folder} holds no archive, so QM9 comes from the cache or by download."
            );
            return null;
        }

        return names.Contains(sources.Archive.Name) ? Path.Combine(folder, sources.Archive.Name)
            : names.Length == 1 ? Path.Combine(folder, names[0])
            : throw new QdfException(
                DownloadErrors.AmbiguousArchive,
                $"The folder holds several archives ({string.Join(", ", names)}). Keep one, "
                    + $"or name the right one {sources.Archive.Name}.",
                new SourceLocation(folder)
            );
    }

    private string CachePath(PublishedFile file) => Path.Combine(sources.CacheFolder, file.Name);

    private bool IsCached(PublishedFile file) =>
        File.Exists(CachePath(file)) && PublishedFile.HashOf(CachePath(file)) == file.Sha256;

    private string Obtain(PublishedFile file)
    {
        string path = CachePath(file);
        if (IsCached(file))
        {
            return path;
        }

        var addresses = file.Addresses(sources.Mirrors);
        using var held = FolderLock.Acquire(sources.CacheFolder, reporter, cancellation);
        if (IsCached(file))
        {
            return path;
        }

        if (File.Exists(path))
        {
            reporter.Warn($"{path} is damaged or is not the published file, so it is downloaded again.");
        }

        new Downloader(sources.StallLimit, reporter, cancellation).Fetch(file, addresses, path, ByHandAdvice());
        return path;
    }

    private string ByHandAdvice() =>
        string.Join(
            Environment.NewLine,
            [
                $"To supply QM9 by hand, save these files in {sources.CacheFolder}, "
                    + "or in a folder named qm9 and set QDF_DATA to its parent:",
                .. new[] { sources.Archive, sources.Uncharacterized }.Select(file =>
                    $"{file.Name} from {file.Addresses(null)[0]}"
                ),
            ]
        );
}
