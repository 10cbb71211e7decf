using System.Numerics;
using System.Runtime.CompilerServices;
using Qdf.Chemistry;
using Qdf.Learning.Kernels;

namespace Qdf.Learning.Prediction;

/// <summary>
/// The electrostatic potential of nuclei and lobes, in Hartree per elementary charge. Every lobe reaches every point.
/// </summary>
internal static class Electrostatics
{
    // Boys' functions Fₙ(t) = ∫₀¹ x²ⁿ exp(−tx²) dx are tabulated up to where their asymptotic form is exact to
    // rounding.
    private const double TableEnd = 24,
        TableStep = 1.0 / 32;
    private const int Orders = 6;
    private const int PointsAPiece = 1024;

    // In Å. The potential on a nucleus is infinite, which no file can hold.
    private const double Closest = 0.01;

    private static readonly double[] Table =
    [
        .. from row in Enumerable.Range(0, (int)(TableEnd / TableStep) + 2)
        from order in Enumerable.Range(0, Orders)
        select Boys(order, row * TableStep),
    ];

    public static double[] Potential(
        this AnalyticDensity density,
        QdfPoint[] points,
        ThreadTeam team,
        CancellationToken cancellation
    )
    {
        const double Bohr = LengthUnits.AngstromsPerBohr;
        QdfPoint origin = density.Origin;
        QdfPoint[] nuclei = [.. density.Molecule.Atoms.Select(atom => atom.Position)];
        Vector3[] places = Array.ConvertAll(points, point => AnalyticDensity.Vector(point - origin));

        // Points that lie together are mostly all beyond a lobe's table, and then need no look-up.
        int[][] pieces = [.. PointCloud.NearTogether(places).Chunk(PointsAPiece)];
        double[] potential = new double[points.Length];
        team.For(pieces.Length, n =>
        {
            foreach (int[] group in pieces[n].Chunk(Vector<float>.Count))
            {
                cancellation.ThrowIfCancellationRequested();
                double[] electrons = OfLobes(density.Lobes, Array.ConvertAll(group, p => places[p]));
                foreach ((int lane, int p) in group.Index())
                {
                    double repulsion = OfNuclei(nuclei, density.NuclearCharges, points[p]);
                    potential[p] = (Bohr * repulsion) - (electrons[lane] / (Bohr * Bohr));
                }
            }
        });
        return potential;
    }

    private static double OfNuclei(QdfPoint[] nuclei, double[] charges, QdfPoint point)
    {
        double sum = 0;
        for (int i = 0; i < nuclei.Length; i++)
        {
            sum += charges[i] / Math.Max(Closest, nuclei[i].DistanceTo(point));
        }

        return sum;
    }

    // The sum is in double precision, since the nuclei cancel nearly all of it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] OfLobes(Lobe[] lobes, Vector3[] places)
    {
        Vector<float> Coordinate(int axis) =>
            new([.. Enumerable.Range(0, Vector<float>.Count).Select(lane => places[lane % places.Length][axis])]);
        (Vector<float> x, Vector<float> y, Vector<float> z) = (Coordinate(0), Coordinate(1), Coordinate(2));
        (Vector<double> lower, Vector<double> upper) = (default, default);
        foreach (ref readonly Lobe lobe in lobes.AsSpan())
        {
            Vector<float> term = OfLobe(lobe, x, y, z);
            lower += Vector.WidenLower(term);
            upper += Vector.WidenUpper(term);
        }

        double[] sums = new double[Vector<float>.Count];
        lower.CopyTo(sums);
        upper.CopyTo(sums, Vector<double>.Count);
        return sums;
    }

    // (2π / k²) [a²F₀ + 2a(b·u)F₁ + ((b·u)² + |Su|²)F₂ + ½ tr(bbᵀ + S²)(F₀ − F₁)], at t = u².
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<float> OfLobe(in Lobe lobe, Vector<float> x, Vector<float> y, Vector<float> z)
    {
        Vector<float> ux = lobe.K * (x - new Vector<float>(lobe.Centre.X));
        Vector<float> uy = lobe.K * (y - new Vector<float>(lobe.Centre.Y));
        Vector<float> uz = lobe.K * (z - new Vector<float>(lobe.Centre.Z));
        Vector<float> bu = (lobe.B.X * ux) + (lobe.B.Y * uy) + (lobe.B.Z * uz);
        Vector<float> sx = (lobe.Diagonal.X * ux) + (lobe.Off.X * uy) + (lobe.Off.Y * uz);
        Vector<float> sy = (lobe.Off.X * ux) + (lobe.Diagonal.Y * uy) + (lobe.Off.Z * uz);
        Vector<float> sz = (lobe.Off.Y * ux) + (lobe.Off.Z * uy) + (lobe.Diagonal.Z * uz);
        Vector<float> t = (ux * ux) + (uy * uy) + (uz * uz);

        Vector<float> half = new Vector<float>(0.5f) / t;
        Vector<float> f0 = Vector.SquareRoot(MathF.PI / 2 * half);
        Vector<float> f1 = f0 * half;
        Vector<float> f2 = 3 * f1 * half;
        if (Vector.LessThanAny(t, new Vector<float>((float)TableEnd)))
        {
            (f0, f1, f2) = (WithTabulated(0, t, f0), WithTabulated(1, t, f1), WithTabulated(2, t, f2));
        }

        Vector<float> sum =
            (lobe.A * ((lobe.A * f0) + (2 * bu * f1)))
            + (((bu * bu) + (sx * sx) + (sy * sy) + (sz * sz)) * f2)
            + (lobe.Trace / 2 * (f0 - f1));
        return MathF.Tau / (lobe.K * lobe.K) * sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<float> WithTabulated(int order, Vector<float> t, Vector<float> asymptotic)
    {
        Span<float> values = stackalloc float[Vector<float>.Count];
        for (int lane = 0; lane < values.Length; lane++)
        {
            values[lane] = t[lane] < TableEnd ? (float)Tabulated(order, t[lane]) : asymptotic[lane];
        }

        return new Vector<float>(values);
    }

    // Taylor's series, since the derivative of Fₙ is −Fₙ₊₁.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Tabulated(int order, double t)
    {
        int row = (int)((t / TableStep) + 0.5),
            n = (row * Orders) + order;
        double x = (row * TableStep) - t;
        return Table[n] + (x * (Table[n + 1] + (x * ((Table[n + 2] / 2) + (x * Table[n + 3] * (1.0 / 6))))));
    }

    private static double Boys(int order, double t)
    {
        double term = 1.0 / ((2 * order) + 1),
            sum = 0;
        for (int n = 1; term > 1e-17 * sum; n++)
        {
            sum += term;
            term *= 2 * t / ((2 * (order + n)) + 1);
        }

        return Math.Exp(-t) * sum;
    }
}
