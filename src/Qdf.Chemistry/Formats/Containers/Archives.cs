using System.Formats.Tar;
using System.IO.Compression;
using ICSharpCode.SharpZipLib.GZip;

namespace Qdf.Chemistry.Formats;

/// <summary>An entry of an archive. It can be opened only until the next one is asked for.</summary>
internal sealed record ArchiveEntry(string Name, Func<Stream> Open);

/// <summary>
/// Opens the compressed files and archives within one file on disk, which share one limit on unpacked size.
/// </summary>
internal sealed class Archives(string filePath, long limit, CancellationToken cancellation)
{
    public const int SignatureLength = 262;

    private long _unpacked;
    private QdfException? _tooLarge;

    // A decoder given corrupt data may throw anything, down to an index out of range.
    public static QdfException Damaged(string path, Exception error) =>
        error as QdfException
        ?? new QdfException(
            DataErrors.DamagedArchive,
            $"The archive is cut short or corrupt, so molecules are missing and those read from it may be wrong. {(error is EndOfStreamException ? "It ends too early." : error.Message)}",
            new SourceLocation(path),
            error
        );

    /// <summary>The contents of a gzip, bzip2 or xz stream, or null for anything else.</summary>
    public Stream? Decompress(PeekStream stream, string path) =>
        stream.Peek(SignatureLength) switch
        {
            // The framework's GZipStream takes a truncated file for a complete one.
            [0x1F, 0x8B, ..] => new UnpackedStream(new GZipInputStream(stream) { IsStreamOwner = false }, path, Spend),
            var start when JoinedStream.IsBzip2(start) => new UnpackedStream(JoinedStream.Bzip2(stream), path, Spend),
            var start when JoinedStream.IsXz(start) => new UnpackedStream(JoinedStream.Xz(stream), path, Spend),
            _ => null,
        };

    /// <summary>The files in a tar or zip stream, or null for anything else.</summary>
    public IEnumerable<ArchiveEntry>? List(PeekStream stream, Stream source, string path, string name) =>
        stream.Peek(SignatureLength) switch
        {
            [0x50, 0x4B, 3, 4, ..] or [0x50, 0x4B, 5, 6, ..] => ListZip(source.CanSeek ? source : stream, path),
            var start when start.EndsWith("ustar"u8) || name.EndsWith(".tar", StringComparison.OrdinalIgnoreCase) =>
                ListTar(stream, path),
            _ => null,
        };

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
            if (entry.EntryType is not (TarEntryType.Directory or TarEntryType.GlobalExtendedAttributes))
            {
                // The reader needs the entry's stream still open to find the next one, which a PeekStream sees to.
                yield return new ArchiveEntry(entry.Name, () =>
                    new UnpackedStream(new PeekStream(entry.DataStream ?? Stream.Null), path, null, entry.Length)
                );
            }
        }

        // Reading to the end checks a compressor's checksum, and finds entries that a blanked header would hide.
        byte[] block = new byte[1 << 12];
        for (int read; (read = stream.Read(block)) > 0; )
        {
            if (block.AsSpan(0, read).ContainsAnyExcept((byte)0))
            {
                throw Damaged(path, new InvalidDataException("Data follows its end mark."));
            }
        }
    }

    private IEnumerable<ArchiveEntry> ListZip(Stream stream, string path)
    {
        if (!stream.CanSeek)
        {
            ArraySegment<byte> bytes = InputFile.ReadAll(stream, ReadLimits.InMemoryBytes, path);
            stream = new MemoryStream(bytes.Array!, 0, bytes.Count);
        }

        using ZipArchive zip = Attempt(path, () => new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true));
        foreach (
            ZipArchiveEntry entry in Attempt(path, () => zip.Entries)
                .Where(entry => entry.FullName is not [.., '/' or '\\'])
        )
        {
            cancellation.ThrowIfCancellationRequested();
            string entryPath = $"{path}/{entry.FullName}";
            yield return new ArchiveEntry(entry.FullName, () =>
            {
                Reserve(entry.Length);
                return entry.IsEncrypted
                    ? throw new QdfException(
                        DataErrors.UnknownFormat,
                        "The entry is encrypted. Unpack the archive first.",
                        new SourceLocation(entryPath)
                    )
                    : new UnpackedStream(Attempt(entryPath, entry.Open), entryPath, Spend, entry.Length, entry.Crc32);
            });
        }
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
            throw _tooLarge ??= new QdfException(
                DataErrors.LimitExceeded,
                $"The archive unpacks to more than its limit of {limit} bytes. If that is right, unpack it first.",
                new SourceLocation(filePath)
            );
        }
    }
}
