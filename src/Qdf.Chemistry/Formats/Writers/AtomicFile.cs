using System.Diagnostics;
using Qdf.Chemistry.Formats;

namespace Qdf.Chemistry;

/// <summary>A file that appears whole or not at all: it is written beside its destination and renamed.</summary>
public sealed class AtomicFile : IDisposable
{
    private static readonly string Host = $"{Environment.MachineName.Aggregate(0, (sum, c) => (31 * sum) + c):x8}";

    private readonly string _path;
    private readonly string _temporary;
    private readonly FileStream _stream;

    /// <summary>Creates missing folders. Without <see cref="Commit"/>, the destination stays as it was.</summary>
    internal AtomicFile(string path, bool tidiesFolder = false)
    {
        var file = new FileInfo(path);
        _path = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        string folder = Path.GetDirectoryName(_path) ?? _path;
        _temporary = Path.Combine(folder, $".{Host}{Environment.ProcessId:x8}{Random.Shared.NextInt64():x16}.tmp");
        Directory.CreateDirectory(folder);
        _stream = new FileStream(_temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16);
        if (tidiesFolder)
        {
            RemoveLeftovers(folder, shared: true);
        }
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

    /// <summary>Deletes what killed writers left in a folder. A live writer holds its file locked.</summary>
    /// <param name="shared">Whether others may be writing there, whose locks another machine may not see.</param>
    internal static void RemoveLeftovers(string folder, bool shared = false)
    {
        // Not by a search pattern, since Wine matches none that starts with a dot.
        bool IsLeftover(string file) =>
            Path.GetFileName(file) is ['.', .. string id, '.', 't', 'm', 'p']
            && Guid.TryParseExact(id, "N", out _)
            && (!shared || WriterHasEnded(id) || File.GetLastWriteTimeUtc(file) < DateTime.UtcNow.AddDays(-7));
        foreach (string file in Directory.GetFiles(folder).Where(IsLeftover))
        {
            try
            {
                File.OpenHandle(file, FileMode.Open, FileAccess.Write, FileShare.None, FileOptions.DeleteOnClose)
                    .Close();
            }
            catch (Exception error) when (InputFile.IsRefusal(error))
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
        catch (Exception error) when (InputFile.IsRefusal(error))
        {
            throw new QdfException(WriteFailed, $"The file cannot be written. {error.Message}", new(path), error);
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

    private static bool WriterHasEnded(string id) =>
        id[..8] == Host && Process.GetProcesses().All(process => $"{process.Id:x8}" != id[8..16]);
}
