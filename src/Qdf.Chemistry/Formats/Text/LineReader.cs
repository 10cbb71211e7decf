using System.Buffers;

namespace Qdf.Chemistry.Formats;

/// <summary>Hands out the lines of a stream as spans, valid until the next move.</summary>
internal sealed class LineReader(PeekStream stream, string path, CancellationToken cancellation) : IDisposable
{
    private const int BlockSize = 1 << 14;

    private readonly StreamReader _text = TextDecoder.Open(stream, stream.Peek(4));
    private readonly char[] _buffer = ArrayPool<char>.Shared.Rent(ReadLimits.LineLength + (2 * BlockSize));
    private Memory<char> _unread;
    private Memory<char> _line;
    private int _blankLines;
    private bool _exhausted;
    private bool _repeat;

    public long Number { get; private set; }

    /// <summary>Whether the last line that was moved to had a line ending.</summary>
    public bool IsEnded { get; private set; }

    /// <summary>Whether the last move found no line.</summary>
    public bool AtEnd { get; private set; }

    /// <summary>The line as it stands, for formats with fixed columns.</summary>
    /// <remarks>Joined files carry byte-order marks in the middle, and DOS tools end a file with Ctrl+Z.</remarks>
    public ReadOnlySpan<char> Raw => _line.Span.TrimStart('\uFEFF').TrimEnd('\u001A');

    public ReadOnlySpan<char> Text => Raw.Trim();

    /// <summary>Makes the next move stay on this line.</summary>
    public void Repeat() => _repeat = true;

    public bool MoveToText()
    {
        while (Move() && Text.IsEmpty) { }
        return !AtEnd;
    }

    public bool Move()
    {
        if (_repeat)
        {
            _repeat = false;
            return !AtEnd;
        }

        int length = FindLineEnd();

        // CR CR LF is what CR LF becomes when it passes through a Windows text stream again.
        ReadOnlySpan<char> rest = _unread.Span[length..];
        int ending = rest.StartsWith("\r\r\n") ? 3 : Math.Min(rest.Length, rest.StartsWith("\r\n") ? 2 : 1);
        (AtEnd, _line, _unread) = (_unread.IsEmpty, _unread[..length], _unread[(length + ending)..]);
        (Number, IsEnded) = AtEnd ? (Number, IsEnded) : (Number + 1, ending > 0);
        _blankLines = _line.Span.IsWhiteSpace() ? _blankLines + 1 : 0;
        return _blankLines <= ReadLimits.BlankLines
            ? !AtEnd
            : throw Beyond($"More than the limit of {ReadLimits.BlankLines} blank lines follow each other.", Number);
    }

    public void Dispose()
    {
        _text.Dispose();
        ArrayPool<char>.Shared.Return(_buffer);
    }

    /// <summary>Reads on until the next line and all of its ending are in the buffer, and gives its length.</summary>
    private int FindLineEnd()
    {
        while (true)
        {
            int length = _unread.Span.IndexOfAny('\r', '\n') is >= 0 and int end ? end : _unread.Length;
            if (length > ReadLimits.LineLength)
            {
                throw Beyond($"The line is longer than the limit of {ReadLimits.LineLength} characters.", Number + 1);
            }

            if (_exhausted || length + 3 <= _unread.Length)
            {
                return length;
            }

            cancellation.ThrowIfCancellationRequested();
            _unread.CopyTo(_buffer);
            int read = _text.Read(_buffer.AsSpan(_unread.Length, BlockSize));
            (_unread, _exhausted) = (_buffer.AsMemory(0, _unread.Length + read), read == 0);
        }
    }

    private QdfException Beyond(string cause, long line) => new(LimitExceeded, cause, new(path, line));
}
