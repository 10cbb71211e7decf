using System.Globalization;
using Qdf.Chemistry.Formats;

namespace Qdf.Chemistry.Datasets;

/// <summary>Streams QM9 without its uncharacterized molecules, parsing each archive only once.</summary>
internal sealed class Qm9Dataset(Qm9Sources sources, IReporter reporter, CancellationToken cancellation)
{
    public IEnumerable<QdfMolecule> Read()
    {
        var (archive, uncharacterized, cache) = Prepare();
        using (cache)
        {
            int dropped = 0;
            foreach (var molecule in MoleculeCache.Read(cache, archive, reporter))
            {
                cancellation.ThrowIfCancellationRequested();
                if (uncharacterized.Contains(IndexOf(molecule.Id)))
                {
                    dropped++;
                }
                else
                {
                    yield return molecule;
                }
            }

            reporter.Explain($"Dropped {dropped} uncharacterized molecules.");
        }
    }

    private static int IndexOf(string id) =>
        int.TryParse(id.AsSpan(id.LastIndexOf('_') + 1), NumberStyles.None, CultureInfo.InvariantCulture, out int index)
            ? index
            : 0;

    private (string Archive, HashSet<int> Uncharacterized, Stream Cache) Prepare()
    {
        try
        {
            var files = new Qm9Files(sources, reporter, cancellation);
            var (archive, hash) = files.FindArchive();
            reporter.Explain($"QM9 comes from {archive}.");
            return (
                archive,
                files.FindUncharacterized(archive, hash == sources.Archive.Sha256),
                OpenCache(archive, hash)
            );
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new QdfException(
                DownloadErrors.DatasetInaccessible,
                $"QM9 cannot be read or stored. {problem.Message} QDF_DATA says where to read it, "
                    + "and QDF_CACHE where to store it.",
                inner: problem
            );
        }
    }

    private Stream OpenCache(string archive, string hash)
    {
        // Another release may read other labels from the same archive.
        string release = typeof(Qm9Dataset).Assembly.GetName().Version!.ToString(3);
        string path = Path.Combine(sources.CacheFolder, $"{hash[..16]}-{release}.molecules");
        if (MoleculeCache.TryOpen(path, hash) is { } cached)
        {
            return cached;
        }

        using var held = TryToCache(() => FolderLock.Acquire(sources.CacheFolder, reporter, cancellation));
        if (MoleculeCache.TryOpen(path, hash) is { } cachedMeanwhile)
        {
            return cachedMeanwhile;
        }

        reporter.Explain(
            File.Exists(path)
                ? $"{path} is damaged or of another version, so it is made again."
                : $"Parsing the archive into {path}."
        );
        var log = new ParseLog(reporter);
        var parsed = new MemoryStream();
        MoleculeCache.Write(
            parsed,
            MoleculeFiles.Read(archive, new ReadOptions(), log, cancellation),
            log.Warnings,
            archive,
            hash
        );

        // A cache of a faulty archive would drop its bad molecules in silence from then on.
        if (held is not null && !log.Failed)
        {
            TryToCache(() =>
            {
                AtomicFile.Write(path, parsed.WriteTo);
                return path;
            });
        }

        return parsed;
    }

    private T? TryToCache<T>(Func<T> step)
        where T : class
    {
        try
        {
            return step();
        }
        catch (Exception problem)
            when (problem
                    is IOException
                        or UnauthorizedAccessException
                        or QdfException { ErrorId: DataErrors.WriteFailed }
            )
        {
            reporter.Warn(
                "QM9 cannot be cached, so every import parses it again. "
                    + $"{problem.Message} Set QDF_CACHE to a writable folder."
            );
            return null;
        }
    }

    /// <summary>Holds warnings back for the cache, which gives them on every import.</summary>
    private sealed class ParseLog(IReporter inner) : IReporter
    {
        public List<string> Warnings { get; } = [];

        public bool Failed { get; private set; }

        public void Fail(QdfException problem)
        {
            Failed = true;
            inner.Fail(problem);
        }

        public void Warn(string message) => Warnings.Add(message);

        public void Explain(string message) => inner.Explain(message);

        public void Progress(string activity, string status, double fraction, TimeSpan? remaining = null) =>
            inner.Progress(activity, status, fraction, remaining);
    }
}
