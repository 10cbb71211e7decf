using System.Numerics;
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
        const int PointsAPiece = 1024;
        const double Bohr = LengthUnits.AngstromsPerBohr;
        double[] potential = new double[points.Length];
        team.For((points.Length + PointsAPiece - 1) / PointsAPiece, piece =>
        {
            cancellation.ThrowIfCancellationRequested();
            for (int p = piece * PointsAPiece; p < Math.Min(points.Length, (piece + 1) * PointsAPiece); p++)
            {
                (double nuclei, double electrons, Vector3 place) = (
                    0,
                    0,
                    AnalyticDensity.Vector(points[p] - density.Origin)
                );
                for (int i = 0; i < density.NuclearCharges.Length; i++)
                {
                    nuclei +=
                        density.NuclearCharges[i]
                        / Math.Max(Closest, density.Molecule.Atoms[i].Position.DistanceTo(points[p]));
                }

                foreach (ref readonly Lobe lobe in density.Lobes.AsSpan())
                {
                    electrons += OfLobe(lobe, place);
                }

                potential[p] = (Bohr * nuclei) - (electrons / (Bohr * Bohr));
            }
        });
        return potential;
    }

    // (2π / k²) [a²F₀ + 2a(b·u)F₁ + ((b·u)² + |Su|²)F₂ + ½ tr(bbᵀ + S²)(F₀ − F₁)], at t = u².
    private static double OfLobe(in Lobe lobe, Vector3 place)
    {
        Vector3 u = lobe.K * (place - lobe.Centre);
        double t = u.LengthSquared(),
            along = Vector3.Dot(lobe.B, u),
            f0,
            f1,
            f2;
        if (t < TableEnd)
        {
            (f0, f1, f2) = (Tabulated(0, t), Tabulated(1, t), Tabulated(2, t));
        }
        else
        {
            double half = 0.5 / t;
            f0 = Math.Sqrt(Math.PI / 2 * half);
            (f1, f2) = (f0 * half, 3 * f0 * half * half);
        }

        double sum =
            (lobe.A * ((lobe.A * f0) + (2 * along * f1))) + (((along * along) + lobe.S(u).LengthSquared()) * f2);
        return Math.Tau / (lobe.K * lobe.K) * (sum + (lobe.Trace / 2 * (f0 - f1)));
    }

    // Taylor's series, since the derivative of Fₙ is −Fₙ₊₁.
    private static double Tabulated(int order, double t)
    {
        int row = (int)((t / TableStep) + 0.5),
            n = (row * Orders) + order;
        double x = (row * TableStep) - t;
        return Table[n] + (x * (Table[n + 1] + (x * ((Table[n + 2] / 2) + (x * Table[n + 3] / 6)))));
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
