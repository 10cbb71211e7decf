using System.Formats.Tar;
using System.IO.Compression;
using ICSharpCode.SharpZipLib.GZip;

namespace Qdf.Chemistry.Formats;

/// <summary>An entry of an archive. It can be opened only until the next one is asked for.</summary>
/// <param name="Path">The archive's path, a slash, and the entry's name.</param>
internal sealed record ArchiveEntry(string Path, Func<Stream> Open);

/// <summary>Opens the compressed files and archives within one file on disk, under one limit on their size.</summary>
internal sealed class Archives(string filePath, long limit, CancellationToken cancellation)
{
    private const int SignatureLength = 262;

    private long _unpacked;
    private QdfException? _tooLarge;

    public static bool IsZip(ReadOnlySpan<byte> start) => start is [0x50, 0x4B, 3 or 5, 4 or 6, ..];

    // A decoder given corrupt data may throw anything, down to an index out of range.
    public static QdfException Damaged(string path, Exception error)
    {
        string cause =
            "The archive is cut short or corrupt, so molecules are missing and those read from it may be wrong. "
            + (error is EndOfStreamException ? "It ends too early." : error.Message);
        return error as QdfException ?? new QdfException(DamagedArchive, cause, new(path), error);
    }

    /// <summary>The contents of a gzip, bzip2 or xz stream, or null for anything else.</summary>
    public Stream? Decompress(PeekStream stream, string path)
    {
        // The framework's GZipStream takes a truncated file for a complete one.
        Stream? contents = stream.Peek(2) is [0x1F, 0x8B]
            ? new GZipInputStream(stream) { IsStreamOwner = false }
            : JoinedStream.Open(stream);
        return contents is null ? null : new UnpackedStream(contents, path, Spend, null, null);
    }

    /// <summary>The files in a tar or zip stream, or null for anything else.</summary>
    public IEnumerable<ArchiveEntry>? List(PeekStream stream, Stream source, string path) =>
        IsZip(stream.Peek(4)) ? ListZip(source.CanSeek ? source : stream, path)
        : stream.Peek(SignatureLength).EndsWith("ustar"u8) || FileNames.Kind(path) == ".tar" ? ListTar(stream, path)
        : null;

    private static T Attempt<T>(string path, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw Damaged(path, error);
        }
    }

    private IEnumerable<ArchiveEntry> ListTar(PeekStream stream, string path)
    {
        using var tar = new TarReader(stream, leaveOpen: true);
        while (Attempt(path, () => tar.GetNextEntry()) is { } entry)
        {
            cancellation.ThrowIfCancellationRequested();

            // The reader needs the entry's stream still open to find the next one, which a PeekStream sees to.
            Stream Open() =>
                new UnpackedStream(new PeekStream(entry.DataStream ?? Stream.Null), path, null, entry.Length, null);
            if (entry.EntryType is not (TarEntryType.Directory or TarEntryType.GlobalExtendedAttributes))
            {
                yield return new ArchiveEntry($"{path}/{entry.Name.Replace('\\', '/')}", Open);
            }
        }

        // Reading to the end checks a compressor's checksum, and finds entries that a blanked header would hide.
        for (int next; (next = stream.ReadByte()) >= 0; )
        {
            if (next != 0)
            {
                throw Damaged(path, new InvalidDataException("Data follows its end mark."));
            }
        }
    }

    private IEnumerable<ArchiveEntry> ListZip(Stream stream, string path)
    {
        stream = stream.CanSeek ? stream : new MemoryStream(InputFile.ReadAll(stream, ReadLimits.InMemoryBytes, path));
        using ZipArchive zip = Attempt(path, () => new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true));
        var files = Attempt(path, () => zip.Entries).Where(entry => entry.FullName is not [.., '/' or '\\']);
        foreach (ZipArchiveEntry entry in files)
        {
            cancellation.ThrowIfCancellationRequested();
            string entryPath = $"{path}/{entry.FullName.Replace('\\', '/')}";
            yield return new ArchiveEntry(entryPath, () => Open(entry, entryPath));
        }
    }

    private UnpackedStream Open(ZipArchiveEntry entry, string path)
    {
        Reserve(entry.Length);
        return entry.IsEncrypted
            ? throw new QdfException(UnknownFormat, "The entry is encrypted. Unpack the archive first.", new(path))
            : new UnpackedStream(Attempt(path, entry.Open), path, Spend, entry.Length, entry.Crc32);
    }

    private void Spend(int bytes)
    {
        cancellation.ThrowIfCancellationRequested();
        Reserve(bytes);
        _unpacked += bytes;
    }

    private void Reserve(long bytes)
    {
        if (bytes > limit - _unpacked)
        {
            string cause = $"The archive unpacks to more than its limit of {limit} bytes.";
            throw _tooLarge ??= new(LimitExceeded, $"{cause} If that is right, unpack it first.", new(filePath));
        }
    }
}
