using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Models;

namespace Qdf.Learning.Relaxation;

/// <summary>One vector an atom, as a single long vector.</summary>
internal static class Displacements
{
    public static double Dot(this QdfPoint[] a, QdfPoint[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i].Dot(b[i]);
        }

        return sum;
    }

    /// <summary>In place.</summary>
    public static void Add(this QdfPoint[] a, double factor, QdfPoint[] b)
    {
        for (int i = 0; i < a.Length; i++)
        {
            a[i] += factor * b[i];
        }
    }

    public static double Longest(this QdfPoint[] a) => Math.Sqrt(a.Max(vector => vector.Dot(vector)));

    /// <summary>Without what belonged to the old positions: forces, stress and velocities.</summary>
    public static QdfMolecule MovedTo(this QdfMolecule molecule, QdfPoint[] x) =>
        molecule.WithoutDerivatives() with
        {
            Atoms = [.. molecule.Atoms.Select((atom, i) => atom.At(x[i]))],
            Velocities = null,
            HasModelledGeometry = true,
        };

    /// <summary>A start with exact symmetry would keep it, and could end on a saddle.</summary>
    /// <param name="size">In Å, along each axis.</param>
    public static QdfMolecule Shaken(this QdfMolecule molecule, Random random, double size, bool[]? frozen = null) =>
        molecule.MovedTo([
            .. molecule.Positions().Select((x, i) => frozen?[i] == true ? x : x + (size * random.NextNormalPoint())),
        ]);
}
