using ICSharpCode.SharpZipLib.BZip2;

namespace Qdf.Chemistry.Formats;

/// <summary>Reads every member of a bzip2 file. pbzip2 writes many, and the library stops silently after the first.</summary>
internal sealed class Bzip2Stream(PeekStream source) : ForwardStream
{
    private BZip2InputStream? _member;

    public override int Read(Span<byte> buffer)
    {
        while (!buffer.IsEmpty && (_member is not null || !source.Peek(1).IsEmpty))
        {
            if (_member is null && !Archives.IsBzip2(source.Peek(10)))
            {
                throw new InvalidDataException("Other data follows the compressed data.");
            }

            _member ??= new BZip2InputStream(source) { IsStreamOwner = false };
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
}
