using ICSharpCode.SharpZipLib.BZip2;
using SharpCompress.Compressors.Xz;

namespace Qdf.Chemistry.Formats;

/// <summary>
/// Reads every member of a compressed file. pbzip2 and cat make several, and the libraries stop after the first.
/// </summary>
/// <param name="openMember">Gives the next member, or null if other data comes.</param>
internal sealed class JoinedStream(PeekStream source, Func<Stream?> openMember) : ForwardStream
{
    private Stream? _member;

    public static bool IsBzip2(ReadOnlySpan<byte> start) =>
        start.StartsWith("BZh"u8) && start is [_, _, _, _, 0x31, 0x41, 0x59, ..] or [_, _, _, _, 0x17, 0x72, 0x45, ..];

    public static bool IsXz(ReadOnlySpan<byte> start) => start is [0xFD, 0x37, 0x7A, 0x58, 0x5A, 0, ..];

    public static JoinedStream Bzip2(PeekStream source) =>
        new(source, () => IsBzip2(source.Peek(10)) ? new BZip2InputStream(source) { IsStreamOwner = false } : null);

    public static JoinedStream Xz(PeekStream source) => new(source, () =>
        {
            // Zeros may pad a member.
            while (source.Peek(1) is [0])
            {
                _ = source.ReadByte();
            }

            return source.Peek(6) switch
            {
                [] => Null,
                var start => IsXz(start) ? new XZStream(new Counted(source)) : null,
            };
        });

    public override int Read(Span<byte> buffer)
    {
        while (!buffer.IsEmpty && (_member is not null || !source.Peek(1).IsEmpty))
        {
            _member ??= openMember() ?? throw new InvalidDataException("Other data follows the compressed data.");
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
