using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;
using Qdf.Chemistry;

namespace Qdf.Learning.Simulation;

/// <summary>
/// The bytes of the i-PI protocol: a header of 12 letters, then numbers in the machine's own byte order.
/// </summary>
internal sealed class IpiChannel : IDisposable
{
    private const int HeaderLength = 12;

    private readonly NetworkStream _stream;
    private readonly CancellationToken _cancellation;
    private readonly CancellationTokenRegistration _closing;

    private IpiChannel(Socket socket, CancellationToken cancellation)
    {
        (_stream, _cancellation) = (new NetworkStream(socket, ownsSocket: true), cancellation);

        // Closing is what ends a blocked read.
        _closing = cancellation.Register(_stream.Dispose);
    }

    /// <summary>Where i-PI and ASE put a socket of this name. A path is taken as it is.</summary>
    public static EndPoint UnixSocket(string name)
    {
        string path = Path.IsPathRooted(name) ? name : $"/tmp/ipi_{name}";
        try
        {
            return new UnixDomainSocketEndPoint(path);
        }
        catch (ArgumentOutOfRangeException)
        {
            throw new QdfException(SimulationErrors.ServerNotFound, "This path is too long for a socket.", new(path));
        }
        catch (PlatformNotSupportedException)
        {
            throw new QdfException(
                SimulationErrors.ServerNotFound,
                "This system has no Unix sockets. Give -Port instead.",
                new(path)
            );
        }
    }

    public static EndPoint Tcp(string? host, int port) =>
        host is null ? new IPEndPoint(IPAddress.Loopback, port)
        : IPAddress.TryParse(host, out IPAddress? address) ? new IPEndPoint(address, port)
        : new DnsEndPoint(host, port);

    /// <summary>Tries again and again, since the server and its client are often started together.</summary>
    public static IpiChannel Connect(EndPoint server, TimeSpan patience, CancellationToken cancellation)
    {
        for (long start = Stopwatch.GetTimestamp(); ; cancellation.WaitHandle.WaitOne(100))
        {
            Socket socket =
                server is UnixDomainSocketEndPoint
                    ? new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified)
                    : new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            using var attempt = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            attempt.CancelAfter(patience + TimeSpan.FromSeconds(1));
            try
            {
                socket.ConnectAsync(server, attempt.Token).AsTask().GetAwaiter().GetResult();
                return new IpiChannel(socket, cancellation);
            }
            catch (Exception problem) when (problem is SocketException or OperationCanceledException)
            {
                socket.Dispose();
                cancellation.ThrowIfCancellationRequested();
                if (Stopwatch.GetElapsedTime(start) >= patience)
                {
                    string cause =
                        $"No i-PI server answered at {server} within {patience.TotalSeconds} seconds. "
                        + "Start the server first.";
                    throw new QdfException(SimulationErrors.ServerNotFound, cause, inner: problem);
                }
            }
        }
    }

    public static QdfException Malformed(string cause) =>
        new(SimulationErrors.MalformedMessage, $"The server {cause}.");

    /// <summary>Null if the server closed the socket between two messages, which is how ASE says goodbye.</summary>
    public string? ReadHeader()
    {
        byte[] header = new byte[HeaderLength];
        return Fill(header) switch
        {
            0 => null,
            HeaderLength => string.Concat(header.Select(letter => letter is >= 32 and < 127 ? (char)letter : '?'))
                .TrimEnd(),
            _ => throw CutShort(),
        };
    }

    public T[] Read<T>(int count)
        where T : unmanaged
    {
        var values = new T[count];
        Span<byte> bytes = MemoryMarshal.AsBytes(values.AsSpan());
        return Fill(bytes) == bytes.Length ? values : throw CutShort();
    }

    /// <summary>One write a message. If the server has gone, the next read shows it.</summary>
    public void Send(string header, Action<BinaryWriter>? body = null)
    {
        using var message = new MemoryStream();
        using var writer = new BinaryWriter(message);
        writer.Write(Encoding.ASCII.GetBytes(header.PadRight(HeaderLength)));
        body?.Invoke(writer);
        try
        {
            message.WriteTo(_stream);
        }
        catch (Exception problem) when (problem is IOException or ObjectDisposedException)
        {
            _cancellation.ThrowIfCancellationRequested();
        }
    }

    public void Dispose()
    {
        _closing.Dispose();
        _stream.Dispose();
    }

    private static QdfException CutShort() => Malformed("closed the socket in the middle of a message");

    private int Fill(Span<byte> bytes)
    {
        int count;
        try
        {
            count = bytes.IsEmpty ? 0 : _stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        }
        catch (Exception problem) when (problem is IOException or ObjectDisposedException)
        {
            count = 0;
        }

        _cancellation.ThrowIfCancellationRequested();
        return count;
    }
}
