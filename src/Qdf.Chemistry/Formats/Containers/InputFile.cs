namespace Qdf.Chemistry.Formats;

/// <summary>Opens files for reading, and words the system's refusals.</summary>
internal static class InputFile
{
    // Sharing for writing lets a file be read while a spreadsheet has it open.
    public static FileStream Open(string path) =>
        new(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.ReadWrite | FileShare.Delete,
            bufferSize: 0,
            FileOptions.SequentialScan
        );

    public static ArraySegment<byte> ReadAll(Stream stream, int maxBytes, string path)
    {
        using var all = new MemoryStream();
        byte[] block = new byte[1 << 16];
        for (int read; (read = stream.Read(block)) > 0; )
        {
            if ((stream.CanSeek ? stream.Length : 0) > maxBytes || all.Length + read > maxBytes)
            {
                throw new QdfException(
                    DataErrors.LimitExceeded,
                    $"The file is larger than the limit of {maxBytes} bytes.",
                    new SourceLocation(path)
                );
            }

            all.Write(block, 0, read);
        }

        return new ArraySegment<byte>(all.GetBuffer(), 0, (int)all.Length);
    }

    public static bool IsRefusal(Exception error) => error is IOException or UnauthorizedAccessException;

    public static QdfException Refused(string path, Exception error) =>
        error is FileNotFoundException or DirectoryNotFoundException
            ? NotFound(path)
            : new QdfException(
                DataErrors.ReadFailed,
                $"It cannot be read. {error.Message}",
                new SourceLocation(path),
                error
            );

    public static QdfException NotFound(string path) =>
        new(DataErrors.PathNotFound, "There is no such file or folder.", new SourceLocation(path));
}
