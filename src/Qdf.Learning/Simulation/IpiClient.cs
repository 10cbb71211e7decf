using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Qdf.Chemistry;
using Qdf.Learning.Prediction;
using Qdf.Learning.Relaxation;

namespace Qdf.Learning.Simulation;

/// <summary>
/// Answers an i-PI server's structures with energies, forces and virials. The protocol is in Bohr and Hartree.
/// </summary>
/// <param name="molecule">Gives what the protocol leaves out: the elements, the charge, and which axes repeat.</param>
internal sealed partial class IpiClient(IpiChannel channel, QdfMolecule molecule)
{
    private const int LongestText = 1 << 24,
        MostBatchAtoms = 10_000_000;

    // The cell, with its edges as columns, and then its inverse.
    private const int CellNumbers = 18;

    private const double Bohr = LengthUnits.AngstromsPerBohr;
    private static readonly double Hartree = EnergyUnits.Factor(EnergyUnits.Hartree, EnergyUnits.ElectronVolt)!.Value;

    // The structures in a message. Null until the server has been asked.
    private int? _batchSize;

    /// <summary>Until the server says so or closes the socket.</summary>
    public void Serve(Func<QdfMolecule[], SurfacePoint[]> evaluate)
    {
        SurfacePoint[]? answer = null;
        while (channel.ReadHeader() is { } header and not "EXIT")
        {
            switch (header)
            {
                case "STATUS":
                    channel.Send(
                        _batchSize is null ? "NEEDINIT"
                        : answer is null ? "READY"
                        : "HAVEDATA"
                    );
                    break;
                case "INIT":
                    _batchSize = ReadBatchSize();
                    break;
                case "POSDATA":
                    answer = evaluate(ReadStructures(_batchSize ??= 1));
                    break;
                case "GETFORCE":
                    Send(answer ?? throw IpiChannel.Malformed("asked for forces before it sent positions"));
                    answer = null;
                    break;
                default:
                    throw IpiChannel.Malformed($"sent '{header}', which is no message of the i-PI protocol");
            }
        }
    }

    [GeneratedRegex(@"\bbatch_size *: *([0-9]+)")]
    private static partial Regex BatchSize();

    // The number of a bead, and a text of parameters.
    private int ReadBatchSize()
    {
        int length = channel.Read<int>(2)[1];
        byte[] text = channel.Read<byte>(
            length is >= 0 and <= LongestText
                ? length
                : throw IpiChannel.Malformed($"announced a text of {length} bytes")
        );
        Match stated = BatchSize().Match(Encoding.Latin1.GetString(text));
        double size = stated.Success ? double.Parse(stated.Groups[1].Value, CultureInfo.InvariantCulture) : 1;
        return size == 1 || (size > 1 && size * molecule.AtomCount <= MostBatchAtoms)
            ? (int)size
            : throw IpiChannel.Malformed($"announced batches of {size} structures");
    }

    // A batch has the number of atoms before its cells, and a single structure has it after.
    private QdfMolecule[] ReadStructures(int count)
    {
        double[]? single = count == 1 ? channel.Read<double>(CellNumbers) : null;
        if (channel.Read<int>(1)[0] is var atoms && atoms != molecule.AtomCount)
        {
            throw new QdfException(
                SimulationErrors.StructureMismatch,
                $"The server sent {atoms} atoms, and '{molecule.Id}' has {molecule.AtomCount}. "
                    + "Give both the same structure."
            );
        }

        double[] cells = single ?? channel.Read<double>(count * CellNumbers);
        return [.. cells.Chunk(CellNumbers).Select(h => Structure(h[..9], channel.Read<double>(3 * atoms)))];
    }

    private QdfMolecule Structure(double[] h, double[] x)
    {
        if (!x.Concat(molecule.Cell is null ? [] : h).All(double.IsFinite))
        {
            throw IpiChannel.Malformed("sent a coordinate that is not a finite number");
        }

        QdfPoint Edge(int axis) => Bohr * new QdfPoint(h[axis], h[3 + axis], h[6 + axis]);
        return molecule.MovedTo([.. QdfPoint.FromComponents(x).Select(position => Bohr * position)]) with
        {
            Cell = molecule.Cell is { } cell ? cell with { A = Edge(0), B = Edge(1), C = Edge(2) } : null,
        };
    }

    private void Send(SurfacePoint[] answers) => channel.Send("FORCEREADY", writer =>
        {
            Array.ForEach(answers, answer => writer.Write(answer.Energy / Hartree));
            writer.Write(molecule.AtomCount);

            // i-PI's virial is positive under compression.
            IEnumerable<QdfPoint> forces = answers.SelectMany(answer => answer.Forces, (_, force) => Bohr * force),
                virials = answers.SelectMany(answer => answer.Virial, (_, row) => -1 * row);
            foreach (double component in QdfPoint.ToComponents(forces.Concat(virials)))
            {
                writer.Write(component / Hartree);
            }

            // The lengths of extra texts. ASE 3.22 fails on one of two bytes or more.
            Array.ForEach(answers, _ => writer.Write(0));
        });
}
