using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Relaxation;

namespace Qdf.Learning.Scans;

/// <summary>
/// The twist of a dihedral's bond, after Winkler and Dunitz. At an atom with three neighbours it follows the lone pair
/// or p orbital, so it stays the same when that atom flips.
/// </summary>
internal sealed class Twist : InternalCoordinate
{
    // The dihedrals to the third neighbours, which are opposite the named one about a flat bond.
    private readonly int[][] _opposite;

    private Twist(QdfMolecule molecule, int[] named, int[][] opposite)
        : base(molecule, [.. named.Union(opposite.SelectMany(atoms => atoms)).Select(atom => atom + 1)]) =>
        _opposite = opposite;

    /// <summary>Null if neither atom of the bond can flip.</summary>
    public static Twist? Of(QdfMolecule molecule, InternalCoordinate dihedral)
    {
        if (molecule.Cell is not null || dihedral.Atoms is not [int a, int b, int c, int d])
        {
            return null;
        }

        var bonds = new BondGraph(molecule);
        IEnumerable<int> Third(int atom) =>
            bonds[atom].Length == 3 && bonds[atom].ToArray().Except(dihedral.Atoms).ToArray() is [int only]
                ? [only]
                : [];
        int[][] opposite =
        [
            .. Third(b).Select(other => new[] { other, b, c, d }),
            .. Third(c).Select(other => new[] { a, b, c, other }),
        ];
        return opposite is [] ? null : new Twist(molecule, dihedral.Atoms, opposite);
    }

    public override double At(QdfPoint[] x) => base.At(x) + Lead(x);

    /// <summary>How far the twist is ahead of the dihedral: 0 for flat atoms, and about 30° for a pyramid.</summary>
    public double Lead(QdfPoint[] x)
    {
        double flat = base.At(x) + 180;
        return _opposite.Sum(atoms =>
            Measures.Turn(flat, Measures.Dihedral(x[atoms[0]], x[atoms[1]], x[atoms[2]], x[atoms[3]])) / 2
        );
    }
}
