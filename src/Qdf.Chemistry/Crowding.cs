using System.Collections.Immutable;

namespace Qdf.Chemistry;

/// <summary>Finds structures denser than any matter, whose pairs and triples of neighbours would exhaust memory in a model.</summary>
internal static class Crowding
{
    /// <summary>Seven times the density of diamond.</summary>
    public const int MostNeighbours = 40;

    /// <summary>In Å.</summary>
    public const double Reach = 2;

    /// <summary>Why the molecule is too dense, or null. The time grows only linearly with the atoms.</summary>
    public static string? Describe(QdfMolecule molecule) => CrowdedAtom(molecule.Atoms) is { } atom
        ? $"Atom {atom + 1} has more than the limit of {MostNeighbours} atoms within {Reach} Å. Are the coordinates in nm?"
        : null;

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
