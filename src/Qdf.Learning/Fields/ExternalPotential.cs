using System.Numerics;
using Qdf.Chemistry;

namespace Qdf.Learning.Fields;

/// <summary>The target of the Hohenberg-Kohn map, V = -Σ Z exp(-D²).</summary>
internal static class ExternalPotential
{
    // exp(-D²) is below 1e-15 here.
    private const double Reach = 6;

    /// <summary>As a network sees it: from the atoms that the points already know.</summary>
    public static float[] On(QdfMolecule molecule, PointSet points)
    {
        float[] potential = new float[points.Count];
        for (int p = 0; p < potential.Length; p++)
        {
            for (int n = points.Starts[p]; n < points.Starts[p + 1]; n++)
            {
                potential[p] += Term(molecule.Atoms[points.Atoms[n]], points.Distances[n] * points.Distances[n]);
            }
        }

        return potential;
    }

    /// <summary>To full precision, without keeping the distances of a box of millions of points.</summary>
    public static double[] On(QdfMolecule molecule, QdfPoint[] points)
    {
        var cells = new CellList(molecule.Atoms, Reach);
        var near = new List<(int Atom, double SquaredDistance)>();
        return Array.ConvertAll(points, point =>
        {
            cells.FindNear(point, near);
            return near.Sum(entry => Term(molecule.Atoms[entry.Atom], entry.SquaredDistance));
        });
    }

    private static T Term<T>(QdfAtom atom, T squaredDistance)
        where T : IFloatingPointIeee754<T> => -T.CreateChecked(atom.AtomicNumber) * T.Exp(-squaredDistance);
}
