using System.Buffers;

namespace Qdf.Chemistry.Formats;

/// <summary>Buffers a stream so that its first bytes can tell what it is. It leaves the stream open.</summary>
internal sealed class PeekStream(Stream source) : ForwardStream
{
    public const int Capacity = 1 << 14;

    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(Capacity);
    private int _next;
    private int _end;

    /// <summary>The next bytes, fewer than asked for only at the end.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        if (_end - _next < count)
        {
            Array.Copy(_buffer, _next, _buffer, 0, _end - _next);
            (_next, _end) = (0, _end - _next);
            _end += source.ReadAtLeast(_buffer.AsSpan(_end), count - _end, throwOnEndOfStream: false);
        }

        return _buffer.AsSpan(_next, Math.Min(count, _end - _next));
    }

    public override int ReadByte() => _next < _end || !Peek(1).IsEmpty ? _buffer[_next++] : -1;

    public override int Read(Span<byte> buffer)
    {
        int count = Peek(1).IsEmpty ? 0 : Math.Min(buffer.Length, _end - _next);
        _buffer.AsSpan(_next, count).CopyTo(buffer);
        _next += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        ArrayPool<byte>.Shared.Return(_buffer);
        _buffer = [];
        base.Dispose(disposing);
    }
}
