using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;
using Qdf.Chemistry;
using Qdf.Learning.Prediction;
using Qdf.Learning.Simulation;
using Qdf.Learning.Tests.Models;

namespace Qdf.Learning.Tests.Forces;

/// <summary>Against a scripted server on loopback.</summary>
public sealed class IpiTests : IDisposable
{
    private const double Bohr = 0.529177210903,
        Hartree = 27.211386245988;

    private static readonly QdfMolecule Atom = Morse.Crystal(2.5);

    private readonly TcpListener _server = new(IPAddress.Loopback, 0);
    private readonly List<QdfMolecule> _asked = [];

    public IpiTests() => _server.Start();

    public static TheoryData<byte[], string, string> Faults =>
        new()
        {
            { Header("HELLO\n"), "MalformedMessage", "'HELLO?'" },
            { Header("GETFORCE"), "MalformedMessage", "before it sent positions" },
            { Header("STATUS")[..5], "MalformedMessage", "in the middle" },
            { Positions(1, 1, 2, 3)[..^3], "MalformedMessage", "in the middle" },
            { Positions(1, 1, double.NaN, 3), "MalformedMessage", "not a finite number" },
            { Positions(int.MaxValue), "StructureMismatch", "2147483647 atoms" },
            { [.. Header("INIT"), .. Bytes(0, -1)], "MalformedMessage", "-1 bytes" },
            { Init("batch_size:0"), "MalformedMessage", "batches of 0" },
        };

    [Fact]
    public void A_step_is_answered_in_atomic_units()
    {
        byte[] reply = Converse([
            .. Header("INIT"),
            .. Bytes(0, 1),
            0,
            .. Header("STATUS"),
            .. Positions(1, 1, 2, 3),
            .. Header("STATUS"),
            .. Header("GETFORCE"),
            .. Header("STATUS"),
            .. Header("EXIT"),
        ]);

        QdfMolecule asked = Assert.Single(_asked);
        Assert.Equal(
            (Bohr * new QdfPoint(1, 2, 3), Bohr * new QdfPoint(1, 6, 0)),
            (asked.Atoms[0].Position, asked.Cell!.B)
        );
        Assert.Equal("READY       HAVEDATA    FORCEREADY  ", Encoding.ASCII.GetString(reply, 0, 36));
        Assert.Equal((2, 1), (Math.Round(BitConverter.ToDouble(reply, 36), 9), BitConverter.ToInt32(reply, 44)));
        Assert.Equal(
            [Bohr, 0, 0, -1, 0, 0, 0, 0, 0, 0, 0, 0],
            MemoryMarshal.Cast<byte, double>(reply.AsSpan(48, 96)).ToArray(),
            (a, b) => Math.Abs(a - b) < 1e-9
        );
        Assert.Equal("READY       ", Encoding.ASCII.GetString(reply[(148 + BitConverter.ToInt32(reply, 144))..]));
    }

    [Fact]
    public void A_batch_that_the_first_message_announces_is_answered_as_one()
    {
        byte[] Cell(double edge) => Bytes<double>([edge, 0, 0, 0, edge, 0, 0, 0, edge, .. new double[9]]);
        byte[] reply = Converse([
            .. Header("STATUS"),
            .. Init("a : 1, batch_size:2"),
            .. Header("POSDATA"),
            .. Bytes(1),
            .. Cell(5),
            .. Cell(6),
            .. Bytes<double>(1, 0, 0, 2, 0, 0),
            .. Header("GETFORCE"),
        ]);
        double[] Numbers(Range bytes) =>
            [.. MemoryMarshal.Cast<byte, double>(reply.AsSpan(bytes)).ToArray().Select(value => Math.Round(value, 12))];

        Assert.Equal([(Bohr, 5 * Bohr), (2 * Bohr, 6 * Bohr)], _asked.Select(one => (one.Atoms[0].X, one.Cell!.A.X)));
        Assert.Equal("NEEDINIT    FORCEREADY  ", Encoding.ASCII.GetString(reply, 0, 24));
        Assert.Equal([2, 4], Numbers(24..40));
        Assert.Equal([Bohr, 0, 0, 2 * Bohr, 0, 0, -1, .. new double[8], -2, .. new double[8]], Numbers(44..^8));
        Assert.Equal((1, 0L), (BitConverter.ToInt32(reply, 40), BitConverter.ToInt64(reply.AsSpan(^8..))));
    }

    [Fact]
    public void A_closed_socket_is_a_clean_end_and_a_molecule_ignores_the_cell()
    {
        Converse(Positions(1, 1, 2, 3), Small.Molecule("atom", (8, 0, 0, 0)));
        Assert.Null(Assert.Single(_asked).Cell);
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_malformed_message_is_named(byte[] sent, string errorId, string cause) =>
        Assert.Contains(cause, Runs.Tiny.AssertFails(errorId, () => Converse(sent)), StringComparison.Ordinal);

    [Fact]
    public void Stopping_ends_the_wait_for_a_silent_server()
    {
        using var stop = new CancellationTokenSource();
        using IpiChannel channel = IpiChannel.Connect(_server.LocalEndpoint, TimeSpan.FromSeconds(30), stop.Token);
        stop.CancelAfter(50);
        Assert.ThrowsAny<OperationCanceledException>(channel.ReadHeader);
    }

    [Fact]
    public void A_server_that_never_starts_is_named()
    {
        using var folder = new TempFolder();
        string message = Runs.Tiny.AssertFails("ServerNotFound", () =>
            IpiChannel.Connect(IpiChannel.UnixSocket(folder["s"]), TimeSpan.Zero, default)
        );
        Assert.Contains(folder["s"], message, StringComparison.Ordinal);
    }

    public void Dispose() => _server.Dispose();

    private static byte[] Header(string text) => Encoding.ASCII.GetBytes(text.PadRight(12));

    private static byte[] Init(string text) =>
        [.. Header("INIT"), .. Bytes(0, text.Length), .. Encoding.ASCII.GetBytes(text)];

    private static byte[] Bytes<T>(params T[] values)
        where T : unmanaged => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    private static byte[] Positions(int count, params double[] x) =>
        [
            .. Header("POSDATA"),
            .. Bytes<double>(5, 1, 0, 0, 6, 0, 0, 0, 7),
            .. Bytes(new double[9]),
            .. Bytes(count),
            .. Bytes(x),
        ];

    private byte[] Converse(byte[] sent, QdfMolecule? molecule = null)
    {
        using IpiChannel channel = IpiChannel.Connect(
            IpiChannel.Tcp(null, ((IPEndPoint)_server.LocalEndpoint).Port),
            TimeSpan.FromSeconds(30),
            default
        );
        using var peer = new NetworkStream(_server.AcceptSocket(), ownsSocket: true);
        peer.Write(sent);
        peer.Socket.Shutdown(SocketShutdown.Send);
        SurfacePoint Answer(QdfMolecule structure)
        {
            _asked.Add(structure);
            double n = _asked.Count * Hartree;
            return new SurfacePoint(structure, 2 * n, [new(n, 0, 0)], [new(n, 0, 0), default, default]);
        }

        new IpiClient(channel, molecule ?? Atom).Serve(structures => Array.ConvertAll(structures, Answer));
        channel.Dispose();
        using var reply = new MemoryStream();
        peer.CopyTo(reply);
        return reply.ToArray();
    }
}
