using System.Numerics;
using Qdf.Chemistry;

namespace QdfPowerShell.Plots;

/// <summary>A plane through a molecule, with its first axis along the molecule's length.</summary>
internal sealed record SlicePlane(QdfPoint Origin, Vector3 Across, Vector3 Up)
{
    private const int MaxCentres = 200;
    private const int NeighboursTried = 4;

    /// <summary>
    /// Of the planes through an atom and two of its neighbours, the one that holds the most electrons.
    /// </summary>
    public static SlicePlane Best(QdfMolecule molecule)
    {
        QdfPoint[] atoms = [.. molecule.Atoms.Select(atom => atom.Position)];
        var planes =
            from centre in atoms.Take(MaxCentres)
            let near = atoms.OrderBy(centre.SquaredDistanceTo).Skip(1).Take(NeighboursTried).ToArray()
            from a in near.Index()
            from b in near.Skip(a.Index + 1)
            select (Centre: centre, Normal: NormalOf(centre, a.Item, b));
        var best = planes
            .Where(plane => plane.Normal is not null)
            .DefaultIfEmpty((atoms[0], Perpendicular(Offset(atoms[0], atoms[^1]))))
            .MaxBy(plane =>
                molecule.Atoms.Sum(atom =>
                    atom.AtomicNumber
                    * Math.Exp(-10 * Math.Pow(Vector3.Dot(Offset(plane.Item1, atom.Position), plane.Item2!.Value), 2))
                )
            );
        return Oriented(molecule, best.Item1, best.Item2!.Value);
    }

    /// <param name="molecule">The molecule to cut.</param>
    /// <param name="atoms">Three of its atoms, counted from 1.</param>
    public static SlicePlane Through(QdfMolecule molecule, int[] atoms)
    {
        QdfPoint[] at =
        [
            .. atoms
                .Where(atom => atom >= 1 && atom <= molecule.AtomCount)
                .Select(atom => molecule.Atoms[atom - 1].Position),
        ];
        return at.Length == 3 && NormalOf(at[0], at[1], at[2]) is { } normal
            ? Oriented(molecule, at[0], normal)
            : throw new QdfException(
                PlotErrors.InvalidPlotInput,
                $"-Plane must name three atoms of '{molecule.Id}', from 1 to {molecule.AtomCount}, "
                    + "that do not lie on one line."
            );
    }

    public QdfPoint At(double x, double y) => Origin + (x * Point(Across)) + (y * Point(Up));

    /// <summary>X and Y in the plane, and Z above it.</summary>
    public Vector3 Project(QdfPoint point)
    {
        Vector3 offset = Offset(Origin, point);
        return new Vector3(
            Vector3.Dot(offset, Across),
            Vector3.Dot(offset, Up),
            Vector3.Dot(offset, Vector3.Cross(Across, Up))
        );
    }

    private static SlicePlane Oriented(QdfMolecule molecule, QdfPoint point, Vector3 normal)
    {
        Vector3 across = Perpendicular(normal);
        var plane = new SlicePlane(point, across, Vector3.Cross(normal, across));
        Vector3[] flat = [.. molecule.Atoms.Select(atom => plane.Project(atom.Position))];
        Vector3 centre = flat.Aggregate(Vector3.Add) / flat.Length;
        flat = Array.ConvertAll(flat, atom => atom - centre);

        // The direction of the largest variance.
        float angle =
            MathF.Atan2(flat.Sum(atom => 2 * atom.X * atom.Y), flat.Sum(atom => (atom.X * atom.X) - (atom.Y * atom.Y)))
            / 2;
        across = (MathF.Cos(angle) * plane.Across) + (MathF.Sin(angle) * plane.Up);
        return new SlicePlane(plane.At(centre.X, centre.Y), across, Vector3.Cross(normal, across));
    }

    private static Vector3? NormalOf(QdfPoint centre, QdfPoint a, QdfPoint b)
    {
        Vector3 normal = Vector3.Cross(Offset(centre, a), Offset(centre, b));
        return normal.Length() > 0.05 ? Vector3.Normalize(normal) : null;
    }

    private static Vector3 Perpendicular(Vector3 direction) =>
        direction == Vector3.Zero
            ? Vector3.UnitZ
            : Vector3.Normalize(
                Vector3.Cross(direction, Math.Abs(direction.X) < Math.Abs(direction.Y) ? Vector3.UnitX : Vector3.UnitY)
            );

    private static Vector3 Offset(QdfPoint from, QdfPoint to) =>
        new((float)(to.X - from.X), (float)(to.Y - from.Y), (float)(to.Z - from.Z));

    private static QdfPoint Point(Vector3 vector) => new(vector.X, vector.Y, vector.Z);
}
