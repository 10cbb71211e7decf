using ICSharpCode.SharpZipLib.BZip2;
using SharpCompress.Compressors.Xz;

namespace Qdf.Chemistry.Formats;

/// <summary>Reads every member of a compressed file. pbzip2 makes several, and the libraries stop at one.</summary>
internal sealed class JoinedStream(PeekStream source) : ForwardStream
{
    private Stream? _member;

    /// <summary>Null unless the stream starts as bzip2 or xz does.</summary>
    public static JoinedStream? Open(PeekStream source) => IsBzip2(source) || IsXz(source) ? new(source) : null;

    public override int Read(Span<byte> buffer)
    {
        while (!buffer.IsEmpty && (_member is not null || !source.Peek(1).IsEmpty))
        {
            _member ??=
                IsBzip2(source) ? new BZip2InputStream(source) { IsStreamOwner = false }
                : IsXz(source) ? new XZStream(new Counted(source))
                : source.ReadByte() == 0 ? Null // Zeros may pad a member.
                : throw new InvalidDataException("Other data follows the compressed data.");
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

    private static bool IsBzip2(PeekStream source) =>
        source.Peek(7) is [0x42, 0x5A, 0x68, _, .. var block] && block is [0x31, 0x41, 0x59] or [0x17, 0x72, 0x45];

    private static bool IsXz(PeekStream source) => source.Peek(6) is [0xFD, 0x37, 0x7A, 0x58, 0x5A, 0];

    // Gives the xz decoder a position, and never fewer bytes than it asks for.
    private sealed class Counted(PeekStream source) : ForwardStream
    {
        private long _position;

        public override long Position
        {
            get => _position;
            set => throw new NotSupportedException();
        }

        public override int Read(Span<byte> buffer)
        {
            source.ReadExactly(buffer);
            _position += buffer.Length;
            return buffer.Length;
        }
    }
}
