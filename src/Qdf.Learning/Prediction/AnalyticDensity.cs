using System.Numerics;
using System.Runtime.InteropServices;
using Qdf.Chemistry;
using Qdf.Chemistry.Densities;
using Qdf.Learning.Kernels;
using Qdf.Learning.Runtime;
using static TorchSharp.torch;

namespace Qdf.Learning.Prediction;

/// <summary>
/// One molecule's density as a sum of lobes, in electrons per Bohr³, with the nuclei that it belongs to.
/// </summary>
/// <param name="NuclearCharges">For each atom. A valence density counts the cores with the nuclei.</param>
/// <param name="Lobes">Their centres are relative to the first atom.</param>
internal sealed record AnalyticDensity(QdfMolecule Molecule, double[] NuclearCharges, Lobe[] Lobes)
{
    private const int PointsAPiece = 4096;
    private const double DebyePerElectronAngstrom = 4.80320471;

    /// <summary>In Debye, pointing to the positive end. For an ion it is about the centre of nuclear charge.</summary>
    public QdfPoint Dipole
    {
        get
        {
            QdfPoint centre =
                1
                / NuclearCharges.Sum()
                * Molecule
                    .Atoms.Zip(NuclearCharges, (atom, charge) => charge * (atom.Position - Origin))
                    .Aggregate((a, b) => a + b);
            IEnumerable<QdfPoint> moments =
                from lobe in Lobes
                let electrons = (lobe.A * lobe.A) + (lobe.Trace / 2)
                select 1
                    / FreeAtom.Peak(lobe.K * lobe.K)
                    * ((electrons * (Point(lobe.Centre) - centre)) + (lobe.A / lobe.K * Point(lobe.B)));
            return -DebyePerElectronAngstrom * moments.Aggregate((a, b) => a + b);
        }
    }

    public QdfPoint Origin => Molecule.Atoms[0].Position;

    /// <summary>Neutral spherical atoms at the same nuclei.</summary>
    public AnalyticDensity FreeAtoms => OfFreeAtoms(Molecule, NuclearCharges);

    public static AnalyticDensity OfFreeAtoms(QdfMolecule molecule, double[] electrons) =>
        new(
            molecule,
            electrons,
            [
                .. from i in Enumerable.Range(0, molecule.AtomCount)
                let centre = Vector(molecule.Atoms[i].Position - molecule.Atoms[0].Position)
                from shell in FreeAtom.Of(molecule.Atoms[i].AtomicNumber, electrons[i])
                let peak = FreeAtom.Peak(shell.Zeta)
                let hollow = new Vector3((float)Math.Sqrt(peak * shell.Hollow / 1.5))
                select new Lobe(
                    centre,
                    (float)Math.Sqrt(shell.Zeta),
                    (float)Math.Sqrt(peak * shell.Plain),
                    default,
                    hollow,
                    default
                ),
            ]
        );

    public static Vector3 Vector(QdfPoint point) => new((float)point.X, (float)point.Y, (float)point.Z);

    /// <summary>Without the lobes that stay outside a sphere, in which it is the same.</summary>
    public AnalyticDensity Within(QdfPoint centre, double radius)
    {
        var sphere = new Vector4(Vector(centre - Origin), (float)radius);
        return this with { Lobes = Array.FindAll(Lobes, lobe => lobe.Reaches(sphere)) };
    }

    /// <summary>Near points are taken together, each piece with only the lobes that reach it.</summary>
    public double[] At(QdfPoint[] points, Compute compute, CancellationToken cancellation)
    {
        QdfPoint origin = Origin;
        Vector3[] places = Array.ConvertAll(points, point => Vector(point - origin));
        int[][] pieces = [.. PointCloud.NearTogether(places).Chunk(PointsAPiece)];
        double[] density = new double[points.Length];
        compute.Team.For(pieces.Length, n =>
        {
            cancellation.ThrowIfCancellationRequested();
            Vector3[] own = Array.ConvertAll(pieces[n], p => places[p]);
            (Vector3 low, Vector3 high) = (own.Aggregate(Vector3.Min), own.Aggregate(Vector3.Max));
            var sphere = new Vector4((low + high) / 2, Vector3.Distance(low, high) / 2);
            Lobe[] near = Array.FindAll(Lobes, lobe => lobe.Reaches(sphere));
            var cloud = new PointCloud([own]);

            using var scope = compute.Enter();
            Tensor rows = MemoryMarshal
                .Cast<Lobe, float>(near)
                .ToArray()
                .ToTensor(compute.Device, near.Length, Lobe.Width);
            float[] values = compute.KernelsFor(sharesMolecules: true).Lobes(rows, [0, near.Length], cloud).ToFloats();
            for (int p = 0; p < own.Length; p++)
            {
                density[pieces[n][cloud.Sources[p]]] = values[p];
            }
        });
        return density;
    }

    /// <summary>The density minus that of spherical atoms.</summary>
    public double[] DeformationAt(QdfPoint[] points, Compute compute, CancellationToken cancellation) =>
        [
            .. At(points, compute, cancellation)
                .Zip(FreeAtoms.At(points, compute, cancellation), (bound, free) => bound - free),
        ];

    private static QdfPoint Point(Vector3 vector) => new(vector.X, vector.Y, vector.Z);
}
