using Qdf.Chemistry;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Fields;

/// <summary>Where in space a model looks at a molecule.</summary>
internal static class FieldPoints
{
    // exp(-D²) is below 1e-15 here.
    private const double PotentialReach = 6;

    public static QdfPoint[] Of(QdfMolecule molecule, QdfSettings settings) => settings.Preset switch
    {
        QdfPreset.Pair => Array.ConvertAll(AtomPair.Of(molecule, settings.PairCutoff), pair => pair.PointIn(molecule)),
        QdfPreset.Gcn => [.. molecule.Atoms.Select(atom => atom.Position)],
        _ => Grid(molecule, settings.Radius, settings.Interval),
    };

    /// <summary>The paper's field: the same sphere of points on every atom. Overlaps stay.</summary>
    public static QdfPoint[] Grid(QdfMolecule molecule, double radius, double interval) => Grid(molecule, Sphere(radius, interval));

    public static QdfPoint[] Grid(QdfMolecule molecule, QdfPoint[] sphere)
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
        double[] axis = [.. Enumerable.Range(0, (int)Math.Ceiling(((2 * radius) + 1e-3) / interval)).Select(n => -radius + (n * interval))];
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

    /// <summary>V = -Σ Z exp(-D²).</summary>
    public static double[] Potential(QdfMolecule molecule, IReadOnlyList<QdfPoint> points)
    {
        var cells = new CellList(molecule.Atoms, PotentialReach);
        var near = new List<(int Atom, double SquaredDistance)>();
        double[] potential = new double[points.Count];
        for (int p = 0; p < potential.Length; p++)
        {
            cells.FindNear(points[p], near);
            foreach ((int atom, double squared) in near)
            {
                potential[p] -= molecule.Atoms[atom].AtomicNumber * Math.Exp(-squared);
            }
        }

        return potential;
    }
}
