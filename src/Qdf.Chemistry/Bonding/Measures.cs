namespace Qdf.Chemistry.Bonding;

/// <summary>Lengths in Å and angles in degrees, and the rigid moves that change them.</summary>
internal static class Measures
{
    public static QdfPoint[] Positions(this QdfMolecule molecule) => [.. molecule.Atoms.Select(atom => atom.Position)];

    public static double[] Masses(this QdfMolecule molecule) =>
        [.. molecule.Atoms.Select(atom => Elements.Mass(atom.AtomicNumber))];

    public static double Length(this QdfPoint vector) => Math.Sqrt(vector.Dot(vector));

    public static QdfPoint Unit(this QdfPoint vector) => 1 / vector.Length() * vector;

    public static QdfPoint Sum(this IEnumerable<QdfPoint> vectors) =>
        vectors.Aggregate(default(QdfPoint), (sum, vector) => sum + vector);

    /// <summary>Two unit vectors at right angles to this one and to each other.</summary>
    public static QdfPoint[] Perpendiculars(this QdfPoint vector)
    {
        QdfPoint first = vector.Cross(Math.Abs(vector.Unit().X) < 0.7 ? new(1, 0, 0) : new(0, 1, 0)).Unit();
        return [first, vector.Cross(first).Unit()];
    }

    public static double Angle(QdfPoint a, QdfPoint centre, QdfPoint b) =>
        180 * double.Atan2Pi((a - centre).Cross(b - centre).Length(), (a - centre).Dot(b - centre));

    /// <summary>From -180 to 180, and positive if a, seen along b to c, turns clockwise to cover d.</summary>
    public static double Dihedral(QdfPoint a, QdfPoint b, QdfPoint c, QdfPoint d)
    {
        QdfPoint near = (b - a).Cross(c - b),
            far = (c - b).Cross(d - c);
        return 180 * double.Atan2Pi(near.Cross(far).Dot((c - b).Unit()), near.Dot(far));
    }

    /// <summary>The shorter way round from one dihedral to another.</summary>
    public static double Turn(double from, double to) => Math.IEEERemainder(to - from, 360);

    /// <summary>Six times that of the tetrahedron. A mirror image has the other sign.</summary>
    public static double Volume(QdfPoint a, QdfPoint b, QdfPoint c, QdfPoint d) => (b - a).Cross(c - a).Dot(d - a);

    /// <summary>In place. It raises a dihedral whose middle bond is the axis and whose last atom is moved.</summary>
    public static void Rotate(this QdfPoint[] x, IEnumerable<int> atoms, QdfPoint origin, QdfPoint axis, double degrees)
    {
        QdfPoint n = axis.Unit();
        (double sin, double cos) = double.SinCosPi(degrees / 180);
        foreach (int atom in atoms)
        {
            QdfPoint arm = x[atom] - origin;
            x[atom] = origin + (cos * arm) + (sin * n.Cross(arm)) + ((1 - cos) * n.Dot(arm) * n);
        }
    }
}
