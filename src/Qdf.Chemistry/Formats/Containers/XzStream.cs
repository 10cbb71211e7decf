using SharpCompress.Compressors.Xz;

namespace Qdf.Chemistry.Formats;

/// <summary>Reads every member of an xz file. Files that were joined have several, and the library stops after the first.</summary>
internal sealed class XzStream(PeekStream source) : ForwardStream
{
    private XZStream? _member;

    public static bool IsXz(ReadOnlySpan<byte> start) => start is [0xFD, 0x37, 0x7A, 0x58, 0x5A, 0, ..];

    public override int Read(Span<byte> buffer)
    {
        while (!buffer.IsEmpty && (_member is not null || SkipPadding()))
        {
            _member ??= new XZStream(new Counted(source));
            int read = _member.Read(buffer);
            if (read > 0)
            {
                return read;
            }

            _member.Dispose();
            _member = null;
        }

        return 0;
    }

    protected override void Dispose(bool disposing)
    {
        _member?.Dispose();
        base.Dispose(disposing);
    }

    private bool SkipPadding()
    {
        while (source.Peek(1) is [0])
        {
            _ = source.ReadByte();
        }

        return !source.Peek(1).IsEmpty && (IsXz(source.Peek(6)) ? true : throw new InvalidDataException("Other data follows the compressed data."));
    }

    // The library finds the padding of a block from the position, and takes a short read for the end.
    private sealed class Counted(PeekStream source) : ForwardStream
    {
        private long _position;

        public override long Position { get => _position; set => throw new NotSupportedException(); }

        public override int Read(Span<byte> buffer)
        {
            source.ReadExactly(buffer);
            _position += buffer.Length;
            return buffer.Length;
        }
    }
}
