using System.Collections.Immutable;

namespace Qdf.Chemistry;

/// <summary>
/// Finds structures denser than any matter, whose pairs and triples of neighbours would exhaust memory in a model.
/// </summary>
internal static class Crowding
{
    /// <summary>Seven times the density of diamond.</summary>
    public const int MostNeighbours = 40;

    /// <summary>In Å.</summary>
    public const double Reach = 2;

    /// <summary>The same density in a cell, in atoms per Å³.</summary>
    private const double MostPerVolume = 1.2;

    /// <summary>In Å, between opposite faces of a cell. A thinner one has too many images within any cutoff.</summary>
    private const double LeastThickness = 0.2;

    /// <summary>Why the molecule is too dense, or null. The time grows only linearly with the atoms.</summary>
    public static string? Describe(QdfMolecule molecule)
    {
        string? cause = molecule.Cell switch
        {
            { } cell when new PeriodicAxes(cell).Thickness < LeastThickness =>
                $"The cell is thinner than the limit of {LeastThickness} Å.",
            { PeriodicA: true, PeriodicB: true, PeriodicC: true } cell
                when molecule.AtomCount > MostPerVolume * cell.Volume =>
                $"The cell has more than the limit of {MostPerVolume} atoms per Å³.",
            _ when CrowdedAtom(molecule.Atoms) is { } atom =>
                $"Atom {atom + 1} has more than the limit of {MostNeighbours} atoms within {Reach} Å.",
            _ => null,
        };
        return cause is null ? null : $"{cause} Are the coordinates in nm?";
    }

    private static int? CrowdedAtom(ImmutableArray<QdfAtom> atoms)
    {
        if (atoms.Length <= MostNeighbours + 1)
        {
            return null;
        }

        var cells = new CellList(atoms, Reach);
        var near = new List<(int Atom, double SquaredDistance)>();
        for (int i = 0; i < atoms.Length; i++)
        {
            cells.FindNear(atoms[i].Position, near);
            if (near.Count > MostNeighbours + 1)
            {
                return i;
            }
        }

        return null;
    }
}
