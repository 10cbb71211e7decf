using Qdf.Chemistry;

namespace Qdf.Learning.Fields;

/// <summary>The paper's field: the same sphere of points on every atom. Overlaps stay.</summary>
internal static class AtomGrid
{
    public static QdfPoint[] Of(QdfMolecule molecule, double radius, double interval) =>
        Of(molecule, Sphere(radius, interval));

    public static QdfPoint[] Of(QdfMolecule molecule, QdfPoint[] sphere)
    {
        var points = new QdfPoint[molecule.AtomCount * sphere.Length];
        for (int p = 0; p < points.Length; p++)
        {
            points[p] = molecule.Atoms[p / sphere.Length].Position + sphere[p % sphere.Length];
        }

        return points;
    }

    /// <summary>Offsets -s, -s + g, ... on each axis, kept where their length is at most s and not zero.</summary>
    public static QdfPoint[] Sphere(double radius, double interval)
    {
        // Rounding must not decide about a point on the surface or at the centre.
        const double Tolerance = 1e-9;
        int count = (int)Math.Ceiling(((2 * radius) + 1e-3) / interval);
        double[] axis = [.. Enumerable.Range(0, count).Select(n => -radius + (n * interval))];
        return
        [
            .. from x in axis
            from y in axis
            from z in axis
            let length = Math.Sqrt((x * x) + (y * y) + (z * z))
            where length > Tolerance && length <= radius + Tolerance
            select new QdfPoint(x, y, z),
        ];
    }
}
