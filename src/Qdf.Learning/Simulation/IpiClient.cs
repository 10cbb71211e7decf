using Qdf.Chemistry;
using Qdf.Learning.Prediction;

namespace Qdf.Learning.Simulation;

/// <summary>
/// Answers an i-PI server's structures with energies, forces and virials. The protocol is in Bohr and Hartree.
/// </summary>
/// <param name="molecule">Gives what the protocol leaves out: the elements, the charge, and which axes repeat.</param>
internal sealed class IpiClient(IpiChannel channel, QdfMolecule molecule)
{
    private const int LongestText = 1 << 24;
    private const double Bohr = LengthUnits.AngstromsPerBohr;
    private static readonly double Hartree = EnergyUnits.Factor(EnergyUnits.Hartree, EnergyUnits.ElectronVolt)!.Value;

    /// <summary>Until the server says so or closes the socket.</summary>
    public void Serve(Func<QdfMolecule, SurfacePoint> evaluate)
    {
        SurfacePoint? answer = null;
        while (channel.ReadHeader() is { } header and not "EXIT")
        {
            switch (header)
            {
                case "STATUS":
                    channel.Send(answer is null ? "READY" : "HAVEDATA");
                    break;
                case "INIT":
                    SkipInitialisation();
                    break;
                case "POSDATA":
                    answer = evaluate(ReadStructure());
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

    // The number of a bead, and a text for programs that need one.
    private void SkipInitialisation()
    {
        int length = channel.Read<int>(2)[1];
        channel.Read<byte>(
            length is >= 0 and <= LongestText
                ? length
                : throw IpiChannel.Malformed($"announced a text of {length} bytes")
        );
    }

    private QdfMolecule ReadStructure()
    {
        // The cell, with its edges as columns, and then its inverse.
        double[] h = channel.Read<double>(18)[..9];
        if (channel.Read<int>(1)[0] is var count && count != molecule.AtomCount)
        {
            throw new QdfException(
                SimulationErrors.StructureMismatch,
                $"The server sent {count} atoms, and '{molecule.Id}' has {molecule.AtomCount}. Give both the same structure."
            );
        }

        double[] x = channel.Read<double>(3 * count);
        if (!x.Concat(molecule.Cell is null ? [] : h).All(double.IsFinite))
        {
            throw IpiChannel.Malformed("sent a coordinate that is not a finite number");
        }

        QdfPoint Edge(int axis) => Bohr * new QdfPoint(h[axis], h[3 + axis], h[6 + axis]);
        return molecule.WithoutDerivatives() with
        {
            Atoms = [.. molecule.Atoms.Zip(QdfPoint.FromComponents(x), (atom, position) => atom.At(Bohr * position))],
            Cell = molecule.Cell is { } cell ? cell with { A = Edge(0), B = Edge(1), C = Edge(2) } : null,
        };
    }

    private void Send(SurfacePoint answer) => channel.Send("FORCEREADY", writer =>
        {
            writer.Write(answer.Energy / Hartree);
            writer.Write(answer.Forces.Length);

            // i-PI's virial is positive under compression.
            IEnumerable<QdfPoint> rows = answer
                .Forces.Select(force => Bohr * force)
                .Concat(answer.Virial.Select(row => -1 * row));
            foreach (double component in QdfPoint.ToComponents(rows))
            {
                writer.Write(component / Hartree);
            }

            // The length of an extra text. ASE 3.22 fails on one of two bytes or more.
            writer.Write(0);
        });
}
