using System.Text;

namespace Qdf.Chemistry.Formats;

/// <summary>
/// Reads text however it was saved: UTF-8, UTF-16 or UTF-32 by byte-order mark, UTF-16 without one, and
/// Windows-1252 for the bytes that are not UTF-8.
/// </summary>
public static class TextDecoder
{
    private static readonly Encoding Utf8OrLegacy = Encoding.GetEncoding(
        "utf-8",
        EncoderFallback.ReplacementFallback,
        new LegacyFallback()
    );

    public static string Decode(ReadOnlySpan<byte> bytes) => Detect(bytes).GetString(bytes).TrimStart('\uFEFF');

    /// <summary>Reads a whole file, or throws a <see cref="QdfException"/> if it is unreadable or too long.</summary>
    public static string ReadAllText(string path, int maxBytes = ReadLimits.InMemoryBytes)
    {
        try
        {
            using FileStream file = InputFile.Open(path);
            return Decode(InputFile.ReadAll(file, maxBytes, path));
        }
        catch (Exception error) when (InputFile.IsRefusal(error))
        {
            throw InputFile.Refused(path, error);
        }
    }

    /// <summary>The text with lines that end in LF, and without the Ctrl+Z that DOS tools end a file with.</summary>
    internal static string WithLineFeeds(string text) =>
        text.Replace("\r\r\n", "\n", StringComparison.Ordinal)
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n')
            .TrimEnd('\u001A');

    internal static Encoding Detect(ReadOnlySpan<byte> start) =>
        start switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8OrLegacy,
        };

    // Deciding byte by byte lets a stream be decoded in one pass.
    private sealed class LegacyFallback : DecoderFallback
    {
        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new LegacyBuffer();
    }

    private sealed class LegacyBuffer : DecoderFallbackBuffer
    {
        private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

        private string _text = "";
        private int _next;

        public override int Remaining => _text.Length - _next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            (_text, _next) = (Windows1252.GetString(bytesUnknown), 0);
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? _text[_next++] : '\0';

        public override bool MovePrevious()
        {
            bool moved = _next > 0;
            _next -= moved ? 1 : 0;
            return moved;
        }
    }
}
