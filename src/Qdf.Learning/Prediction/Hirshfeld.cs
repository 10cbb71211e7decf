using Qdf.Chemistry;
using Qdf.Chemistry.Densities;
using Qdf.Learning.Runtime;

namespace Qdf.Learning.Prediction;

/// <summary>
/// Hirshfeld's charges: each atom takes the share of the deformation density that its free atom has of all free atoms.
/// </summary>
internal static class Hirshfeld
{
    private const int Radii = 36,
        Latitudes = 12;

    // In Å.
    private const double Outermost = 4.5;

    // A sphere of Gauss-Legendre latitudes and twice as many even longitudes, with weights that sum to 4π.
    private static readonly (QdfPoint Direction, double Weight)[] Sphere =
    [
        .. from node in GaussLegendre(Latitudes)
        from longitude in Enumerable.Range(0, 2 * Latitudes)
        let angle = Math.PI * longitude / Latitudes
        let across = Math.Sqrt(1 - (node.X * node.X))
        select (
            new QdfPoint(across * Math.Cos(angle), across * Math.Sin(angle), node.X),
            node.Weight * Math.PI / Latitudes
        ),
    ];

    // r = Outermost × s² for s from 0 to 1, with the volume of each step in Bohr³.
    private static readonly (double Radius, double Weight)[] Shells =
    [
        .. from node in GaussLegendre(Radii)
        let s = (node.X + 1) / 2
        let radius = Outermost * s * s
        select (radius, node.Weight * Outermost * s * radius * radius / Math.Pow(LengthUnits.AngstromsPerBohr, 3)),
    ];

    // An atom's points, shell by shell.
    private static readonly QdfPoint[] Offsets =
    [
        .. from shell in Shells from node in Sphere select shell.Radius * node.Direction,
    ];

    public static double[] Charges(this AnalyticDensity density, Compute compute, CancellationToken cancellation)
    {
        AnalyticDensity freeAtoms = density.FreeAtoms;
        double[] charges = new double[density.Molecule.AtomCount];
        compute.Team.For(charges.Length, i =>
        {
            cancellation.ThrowIfCancellationRequested();
            QdfAtom atom = density.Molecule.Atoms[i];
            QdfPoint[] points = Array.ConvertAll(Offsets, offset => atom.Position + offset);
            charges[i] = -ElectronsGained(
                FreeAtom.Of(atom.AtomicNumber, density.NuclearCharges[i]),
                bound: density.Within(atom.Position, Outermost).At(points, compute, cancellation),
                free: freeAtoms.Within(atom.Position, Outermost).At(points, compute, cancellation)
            );
        });

        // What the grids miss, a few thousandths of an electron, is shared evenly.
        double missing = (density.Molecule.Charge - charges.Sum()) / charges.Length;
        return Array.ConvertAll(charges, charge => charge + missing);
    }

    // ∫ ρ(own free atom) (ρ / ρ(all free atoms) − 1).
    private static double ElectronsGained(AtomShell[] own, double[] bound, double[] free)
    {
        (double sum, int p) = (0, 0);
        foreach ((double radius, double volume) in Shells)
        {
            double electrons = volume * own.Density(radius * radius);
            for (int node = 0; node < Sphere.Length; node++, p++)
            {
                sum += free[p] > 1e-9 ? electrons * Sphere[node].Weight * ((bound[p] / free[p]) - 1) : 0;
            }
        }

        return sum;
    }

    private static IEnumerable<(double X, double Weight)> GaussLegendre(int count) =>
        Enumerable
            .Range(0, count)
            .Select(root =>
            {
                double x = Math.Cos(Math.PI * (root + 0.75) / (count + 0.5)),
                    slope = 0;
                for (int newton = 0; newton < 8; newton++)
                {
                    (double value, double lower) = (1, 0);
                    for (int n = 1; n <= count; n++)
                    {
                        (value, lower) = (((((2 * n) - 1) * x * value) - ((n - 1) * lower)) / n, value);
                    }

                    slope = count * ((x * value) - lower) / ((x * x) - 1);
                    x -= value / slope;
                }

                return (x, 2 / ((1 - (x * x)) * slope * slope));
            });
}
