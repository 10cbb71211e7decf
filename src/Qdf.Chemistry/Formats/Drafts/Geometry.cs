using System.Collections.Immutable;

namespace Qdf.Chemistry.Formats;

/// <summary>Faults that show in the coordinates alone.</summary>
internal static class Geometry
{
    private const double SamePlace = 0.01;
    private const double LongestBondOfCarbon = 2.5;

    // Drawings give every bond one length, which may be too long for a hydrogen.
    private const double DrawnBond = 1.7;

    public static (int First, int Second)? FindOverlap(ImmutableArray<QdfAtom> atoms, QdfCell? cell)
    {
        // An atom may be listed on two opposite faces. The odd offset keeps usual sites off the cut.
        if (cell is not null)
        {
            var axes = new PeriodicAxes(cell);
            atoms = [.. atoms.Select(atom => atom.At(atom.Position - axes.Whole(atom.Position, 0.0731)))];
        }

        var cells = new CellList(atoms, SamePlace);
        var near = new List<(int Atom, double SquaredDistance)>(2);
        for (int i = 0; i < atoms.Length; i++)
        {
            cells.FindNear(atoms[i].Position, near);
            if (near.Count > 1)
            {
                return (i, near[near[0].Atom == i ? 1 : 0].Atom);
            }
        }

        return null;
    }

    /// <summary>Benzene is flat too, so a structure counts only if its file says 2D, or none could be so.</summary>
    public static bool IsDrawing(ImmutableArray<QdfAtom> atoms, bool? statedFlat)
    {
        if (atoms.Length < 2 || atoms.Any(atom => atom.Z != 0))
        {
            return false;
        }

        var cells = new CellList(atoms, LongestBondOfCarbon);
        var near = new List<(int Atom, double SquaredDistance)>();
        bool mayLackHydrogens = atoms.Length > 2 && statedFlat is null && atoms.All(atom => atom.AtomicNumber != 1);

        // Four bonds make a tetrahedron, and a chain that ends in a bare carbon has had its hydrogens left out.
        bool IsImpossible(QdfAtom carbon)
        {
            cells.FindNear(carbon.Position, near);
            int bonds = near.Count(other => Math.Sqrt(other.SquaredDistance) < BondLimit(atoms[other.Atom])) - 1;
            return bonds >= 4 || (bonds == 1 && mayLackHydrogens);
        }

        return statedFlat == true || atoms.Where(atom => atom.AtomicNumber == 6).Any(IsImpossible);
    }

    private static double BondLimit(QdfAtom partner) =>
        Math.Max(DrawnBond, Elements.CovalentRadius(6) + Elements.CovalentRadius(partner.AtomicNumber) + 0.2);
}
