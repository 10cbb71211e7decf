using System.Numerics;
using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using static TorchSharp.torch;

namespace Qdf.Learning.Models;

/// <summary>
/// The densities of a batch, in electrons per Bohr³. Places are in Å from each molecule's first atom.
/// </summary>
/// <param name="Lobes">A <see cref="Lobe"/> a row.</param>
/// <param name="Starts">Molecule m owns the rows from Starts[m] up to Starts[m + 1].</param>
internal sealed record LobeDensity(Tensor Lobes, int[] Starts, Batch Batch, IKernels Kernels)
{
    /// <summary>
    /// With δ = (ρ − ρ(known)) / ∫ρ(known): ∫|δ| as [molecules, 1], and its dipole ∫δr as [molecules, 3], in Å.
    /// </summary>
    /// <param name="choose">The points to use. They are in random order, so any run of them gives an estimate.</param>
    public (Tensor Share, Tensor Moment) Errors(Func<QdfDensity, DensityPoint[]> choose)
    {
        DensityPoint[][] known = Array.ConvertAll(Batch.Fields, field => choose(field.Molecule.Density!));
        Vector3[][] places = Array.ConvertAll(known, points =>
            Array.ConvertAll(points, p => new Vector3(p.X, p.Y, p.Z))
        );
        var cloud = new PointCloud(places);
        int[] starts = Array.ConvertAll(cloud.BlockStarts, block => block * PointCloud.BlockSize);
        (float[] values, float[] shares, float[] arms) = (
            new float[cloud.Count],
            new float[cloud.Count],
            new float[3 * cloud.Count]
        );
        foreach ((int m, DensityPoint[] points) in known.Index())
        {
            double electrons = points.Sum(point => (double)point.Weight * Math.Abs(point.Value)) + 1e-12;
            Vector3 centre = places[m].Aggregate(Vector3.Add) / points.Length;
            for (int n = starts[m]; n < starts[m] + points.Length; n++)
            {
                int source = cloud.Sources[n];
                (values[n], shares[n]) = (points[source].Value, (float)(points[source].Weight / electrons));
                (shares[n] * (places[m][source] - centre)).CopyTo(arms, 3 * n);
            }
        }

        Tensor Column(float[] numbers) => numbers.ToTensor(Lobes.device, cloud.Count, numbers.Length / cloud.Count);
        Tensor Integral(Tensor terms) =>
            Kernels.Combine(
                SparseRows.Sums(cloud.BlockStarts),
                terms.view(-1, PointCloud.BlockSize, terms.size(1)).sum(1)
            );
        Tensor misses = Kernels.Lobes(Lobes, Starts, cloud) - Column(values);
        return (Integral((misses.square() + 1e-16).sqrt() * Column(shares)), Integral(misses * Column(arms)));
    }
}
