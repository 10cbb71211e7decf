using System.Security.Cryptography;
using Microsoft.Win32.SafeHandles;

namespace Qdf.Chemistry;

/// <summary>
/// One temporary file for data too bulky to keep in memory. Equal data is kept once, and all goes with the process.
/// </summary>
internal static class Spool
{
    private static readonly Dictionary<string, Entry> Entries = [];
    private static readonly Lock Gate = new();
    private static SafeFileHandle? s_file;
    private static long s_length;

    public static Entry Add(ReadOnlySpan<byte> bytes)
    {
        string hash = Convert.ToHexStringLower(SHA256.HashData(bytes));
        lock (Gate)
        {
            if (!Entries.TryGetValue(hash, out Entry entry))
            {
                RandomAccess.Write(s_file ??= OpenNameless(), bytes, s_length);
                Entries[hash] = entry = new Entry(hash, s_length);
                s_length += bytes.Length;
            }

            return entry;
        }
    }

    public static void Read(Entry entry, long offset, Span<byte> bytes)
    {
        for (offset += entry.Offset; !bytes.IsEmpty; )
        {
            int read = RandomAccess.Read(s_file!, bytes, offset);
            offset += read > 0 ? read : throw new EndOfStreamException("The temporary file of densities is cut short.");
            bytes = bytes[read..];
        }
    }

    /// <summary>A new file that goes with its handle, even if the process is killed.</summary>
    public static SafeFileHandle OpenNameless()
    {
        // Windows deletes it when the process ends. Elsewhere an open file needs no name.
        string path = Path.GetTempFileName();
        FileOptions options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, options);
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(path);
        }

        return file;
    }

    public readonly record struct Entry(string Hash, long Offset);
}
