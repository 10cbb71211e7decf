using System.Text;

namespace Qdf.Chemistry.Formats;

/// <summary>Reads text as its byte-order mark says, and else as UTF-8.</summary>
public static class TextDecoder
{
    private static readonly Encoding Utf8 = Encoding.GetEncoding(65001, EncoderFallback.ExceptionFallback, new Ansi());

    public static string Decode(ReadOnlySpan<byte> bytes) => Open(new MemoryStream([.. bytes]), bytes).ReadToEnd();

    /// <summary>Reads a whole file, or throws a <see cref="QdfException"/> if it is unreadable or too long.</summary>
    public static string ReadAllText(string path, int maxBytes = ReadLimits.InMemoryBytes) =>
        InputFile.Use(path, file => Decode(InputFile.ReadAll(file, maxBytes, path)));

    /// <summary>The text with lines that end in LF, and without the Ctrl+Z that DOS tools end a file with.</summary>
    internal static string WithLineFeeds(string text) =>
        text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n').TrimEnd('\u001A');

    /// <param name="start">The first bytes. UTF-16 without a mark shows in their zeros.</param>
    internal static StreamReader Open(Stream stream, ReadOnlySpan<byte> start) =>
        start is [not 0, 0, not 0, 0, ..] ? new(stream, Encoding.Unicode, leaveOpen: true)
        : start is [0, not 0, 0, not 0, ..] ? new(stream, Encoding.BigEndianUnicode, leaveOpen: true)
        : new(stream, Utf8, leaveOpen: true);

    // Excel saves CSV as Windows-1252. Detectors guess wrongly from the one or two accents that such a file has.
    private sealed class Ansi : DecoderFallback
    {
        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Letters();

        private sealed class Letters : DecoderFallbackBuffer
        {
            private Queue<char> _letters = [];

            public override int Remaining => _letters.Count;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                _letters = new(CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetChars(bytesUnknown));
                return true;
            }

            public override char GetNextChar() => _letters.TryDequeue(out char letter) ? letter : '\0';

            public override bool MovePrevious() => false;
        }
    }
}
