using Qdf.Chemistry.Formats;

namespace Qdf.Chemistry;

/// <summary>
/// A file that appears whole or not at all: it is written beside its destination and renamed into place.
/// </summary>
public sealed class AtomicFile : IDisposable
{
    private readonly string _path;
    private readonly string _temporary;
    private readonly FileStream _stream;

    /// <summary>
    /// Creates missing folders. Disposing without <see cref="Commit"/> leaves the destination as it was.
    /// </summary>
    internal AtomicFile(string path)
    {
        var file = new FileInfo(path);
        _path = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        string folder = Path.GetDirectoryName(_path) ?? _path;
        _temporary = Path.Combine(folder, $".{Guid.NewGuid():N}.tmp");
        Directory.CreateDirectory(folder);
        _stream = new FileStream(_temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16);
    }

    internal Stream Stream => _stream;

    /// <summary>Replaces the file with what <paramref name="write"/> writes. It may close the stream.</summary>
    public static void Write(string path, Action<Stream> write) => Guard(path, () =>
        {
            using var file = new AtomicFile(path);
            write(file.Stream);
            file.Commit();
        });

    public void Dispose()
    {
        try
        {
            _stream.Dispose();
        }
        catch (IOException)
        {
            // A full disk fails the last flush too, and the partial file must still go.
        }

        if (File.Exists(_temporary))
        {
            File.Delete(_temporary);
        }
    }

    /// <summary>
    /// Deletes what killed writers left in a folder. A live writer holds its file locked, and keeps it.
    /// </summary>
    internal static void RemoveLeftovers(string folder)
    {
        // Not by a search pattern, since Wine matches none that starts with a dot.
        static bool IsTemporary(string name) =>
            name is ['.', .. string id, '.', 't', 'm', 'p'] && Guid.TryParseExact(id, "N", out _);
        foreach (string file in Directory.GetFiles(folder).Where(file => IsTemporary(Path.GetFileName(file))))
        {
            try
            {
                new FileStream(
                    file,
                    FileMode.Open,
                    FileAccess.Write,
                    FileShare.None,
                    1,
                    FileOptions.DeleteOnClose
                ).Dispose();
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // In use, or not ours to delete.
            }
        }
    }

    /// <summary>Turns the file system's refusals into an error that names the destination.</summary>
    internal static void Guard(string path, Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new QdfException(
                DataErrors.WriteFailed,
                $"The file cannot be written. {error.Message}",
                new SourceLocation(path),
                error
            );
        }
    }

    internal void Commit()
    {
        _stream.Dispose();

        // Without this, a power cut can leave the new name on an empty file.
        using (var written = new FileStream(_temporary, FileMode.Open, FileAccess.Write))
        {
            written.Flush(flushToDisk: true);
        }

        if (!OperatingSystem.IsWindows() && File.Exists(_path))
        {
            File.SetUnixFileMode(_temporary, File.GetUnixFileMode(_path));
        }

        HeldFiles.Replace(_temporary, _path);
    }
}
