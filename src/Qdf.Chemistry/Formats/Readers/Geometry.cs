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
        // An atom may be listed on two opposite faces. The odd offset keeps usual sites away from where the cell is
        // cut.
        if (cell is not null)
        {
            var axes = new PeriodicAxes(cell);
            QdfAtom Moved(QdfAtom atom, QdfPoint to) => new(atom.AtomicNumber, to.X, to.Y, to.Z);
            atoms = [.. atoms.Select(atom => Moved(atom, atom.Position - axes.Whole(atom.Position, 0.0731)))];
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

    /// <summary>
    /// Benzene lies in a plane too, so a flat structure counts only if the file says 2D, or no molecule could be so.
    /// </summary>
    public static bool IsDrawing(ImmutableArray<QdfAtom> atoms, bool? statedFlat)
    {
        if (atoms.Length < 2 || atoms.Any(atom => atom.Z != 0))
        {
            return false;
        }

        if (statedFlat == true)
        {
            return true;
        }

        var cells = new CellList(atoms, LongestBondOfCarbon);
        var near = new List<(int Atom, double SquaredDistance)>();
        bool hasHydrogen = atoms.Any(atom => atom.AtomicNumber == 1);
        foreach (QdfAtom carbon in atoms.Where(atom => atom.AtomicNumber == 6))
        {
            cells.FindNear(carbon.Position, near);
            int neighbours =
                near.Count(other => Math.Sqrt(other.SquaredDistance) < BondLimit(atoms[other.Atom].AtomicNumber)) - 1;

            // Four bonds make a tetrahedron, and a chain that ends in a bare carbon has had its hydrogens left out.
            if (neighbours >= 4 || (neighbours == 1 && atoms.Length > 2 && !hasHydrogen && statedFlat is null))
            {
                return true;
            }
        }

        return false;
    }

    private static double BondLimit(int partner) =>
        Math.Max(DrawnBond, Elements.CovalentRadius(6) + Elements.CovalentRadius(partner) + 0.2);
}
