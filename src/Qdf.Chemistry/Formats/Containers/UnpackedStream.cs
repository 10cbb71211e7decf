using ICSharpCode.SharpZipLib.Checksum;

namespace Qdf.Chemistry.Formats;

/// <summary>What comes out of a decompressor or an archive: counted, checked, and failing with our errors.</summary>
internal sealed class UnpackedStream(Stream source, string path, Action<int>? spend, long? length, uint? checksum)
    : ForwardStream
{
    private readonly Crc32? _crc = checksum is null ? null : new Crc32();
    private long _position;
    private QdfException? _failure;

    public override int Read(Span<byte> buffer)
    {
        // A decompressor that has failed once gives nonsense when asked again.
        if (_failure is not null)
        {
            throw _failure;
        }

        try
        {
            int read = source.Read(buffer);
            spend?.Invoke(read);
            _position += read;
            _crc?.Update(buffer[..read].ToArray());
            if (read == 0 && !buffer.IsEmpty && _position < length)
            {
                throw new EndOfStreamException();
            }

            return _position == length && _crc?.Value != checksum
                ? throw new InvalidDataException("Its checksum is wrong.")
                : read;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            throw _failure = Archives.Damaged(path, error);
        }
    }

    protected override void Dispose(bool disposing)
    {
        source.Dispose();
        base.Dispose(disposing);
    }
}
