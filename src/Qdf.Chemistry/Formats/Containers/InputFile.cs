namespace Qdf.Chemistry.Formats;

/// <summary>Opens files for reading, and words the system's refusals.</summary>
internal static class InputFile
{
    // Sharing for writing lets a file be read while a spreadsheet has it open.
    public static FileStream Open(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    public static T Use<T>(string path, Func<FileStream, T> read)
    {
        try
        {
            using FileStream file = Open(path);
            return read(file);
        }
        catch (Exception error) when (IsRefusal(error))
        {
            throw Refused(path, error);
        }
    }

    public static byte[] ReadAll(Stream stream, int maxBytes, string path)
    {
        using var all = new MemoryStream();
        byte[] block = new byte[1 << 16];
        for (int read; (read = stream.Read(block)) > 0; all.Write(block, 0, read))
        {
            if ((stream.CanSeek ? stream.Length : 0) > maxBytes || all.Length + read > maxBytes)
            {
                string cause = $"The file is larger than the limit of {maxBytes} bytes.";
                throw new QdfException(LimitExceeded, cause, new(path));
            }
        }

        return all.ToArray();
    }

    public static bool IsRefusal(Exception error) => error is IOException or UnauthorizedAccessException;

    public static QdfException Refused(string path, Exception error) =>
        error is FileNotFoundException or DirectoryNotFoundException
            ? NotFound(path)
            : new QdfException(ReadFailed, $"It cannot be read. {error.Message}", new(path), error);

    public static QdfException NotFound(string path) =>
        new(PathNotFound, "There is no such file or folder.", new(path));
}
