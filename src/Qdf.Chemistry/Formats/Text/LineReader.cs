using System.Buffers;

namespace Qdf.Chemistry.Formats;

/// <summary>Hands out the lines of a stream as spans, valid until the next move.</summary>
internal sealed class LineReader(PeekStream stream, string path, CancellationToken cancellation) : IDisposable
{
    private const int BufferSize = 1 << 14;

    private readonly StreamReader _text = new(stream, TextDecoder.Detect(stream.Peek(4)), false, 2048, leaveOpen: true);
    private char[] _buffer = ArrayPool<char>.Shared.Rent(BufferSize);
    private int _next;
    private int _end;
    private int _lineStart;
    private int _lineLength;
    private int _blankLines;
    private bool _exhausted;
    private bool _repeat;

    public long Number { get; private set; }

    /// <summary>Whether the last line that was moved to had a line ending.</summary>
    public bool IsEnded { get; private set; }

    public SourceLocation Location => new(path, Number);

    /// <summary>The line as it stands, for formats with fixed columns.</summary>
    /// <remarks>Joined files carry byte-order marks in the middle, and DOS tools end a file with Ctrl+Z.</remarks>
    public ReadOnlySpan<char> Raw => _buffer.AsSpan(_lineStart, _lineLength).TrimStart('\uFEFF').TrimEnd('\u001A');

    public ReadOnlySpan<char> Text => Raw.Trim();

    /// <summary>Makes the next move stay on this line.</summary>
    public void Repeat() => _repeat = true;

    public bool MoveToText()
    {
        while (Move())
        {
            if (!Text.IsEmpty)
            {
                return true;
            }
        }

        return false;
    }

    public bool Move()
    {
        if (_repeat)
        {
            _repeat = false;
            return true;
        }

        while (true)
        {
            ReadOnlySpan<char> rest = _buffer.AsSpan(_next, _end - _next);
            int length = rest.IndexOfAny('\r', '\n');
            if ((length < 0 ? rest.Length : length) > ReadLimits.LineLength)
            {
                throw new QdfException(
                    DataErrors.LimitExceeded,
                    $"The line is longer than the limit of {ReadLimits.LineLength} characters.",
                    new SourceLocation(path, Number + 1)
                );
            }

            if (length >= 0 && (_exhausted || rest[length] == '\n' || length + 3 <= rest.Length))
            {
                // CR CR LF is what CR LF becomes when it passes through a Windows text stream again.
                return Take(
                    length,
                    rest[length..] switch
                    {
                        ['\r', '\r', '\n', ..] => 3,
                        ['\r', '\n', ..] => 2,
                        _ => 1,
                    }
                );
            }

            if (_exhausted)
            {
                return !rest.IsEmpty && Take(rest.Length, 0);
            }

            Fill();
        }
    }

    public void Dispose()
    {
        _text.Dispose();
        ArrayPool<char>.Shared.Return(_buffer);
        _buffer = [];
    }

    private bool Take(int length, int ending)
    {
        (_lineStart, _lineLength, IsEnded) = (_next, length, ending > 0);
        _next += length + ending;
        Number++;
        _blankLines = _buffer.AsSpan(_lineStart, length).IsWhiteSpace() ? _blankLines + 1 : 0;
        return _blankLines <= ReadLimits.BlankLines
            ? true
            : throw new QdfException(
                DataErrors.LimitExceeded,
                $"More than the limit of {ReadLimits.BlankLines} blank lines follow each other.",
                Location
            );
    }

    private void Fill()
    {
        cancellation.ThrowIfCancellationRequested();
        int kept = _end - _next;
        char[] target = kept > _buffer.Length / 2 ? ArrayPool<char>.Shared.Rent(2 * _buffer.Length) : _buffer;
        Array.Copy(_buffer, _next, target, 0, kept);
        if (target != _buffer)
        {
            ArrayPool<char>.Shared.Return(_buffer);
            _buffer = target;
        }

        int read = _text.Read(_buffer.AsSpan(kept));
        (_next, _end, _lineStart, _lineLength, _exhausted) = (0, kept + read, 0, 0, read == 0);
    }
}
