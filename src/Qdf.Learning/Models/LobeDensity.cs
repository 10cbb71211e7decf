using System.Numerics;
using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using static TorchSharp.torch;

namespace Qdf.Learning.Models;

/// <summary>The densities of a batch, in electrons per Bohr³. Places are in Å from each molecule's first atom.</summary>
/// <param name="Lobes">A <see cref="Lobe"/> a row.</param>
/// <param name="Starts">Molecule m owns the rows from Starts[m] up to Starts[m + 1].</param>
internal sealed record LobeDensity(Tensor Lobes, int[] Starts, Batch Batch, IKernels Kernels)
{
    /// <summary>∫|ρ − ρ(known)| / ∫ρ(known), as [molecules, 1].</summary>
    /// <param name="choose">The points to use. They are in random order, so any run of them gives an estimate.</param>
    public Tensor Errors(Func<QdfDensity, DensityPoint[]> choose)
    {
        DensityPoint[][] known = Array.ConvertAll(Batch.Fields, field => choose(field.Molecule.Density!));
        var cloud = new PointCloud(Array.ConvertAll(known, points => Array.ConvertAll(points, p => new Vector3(p.X, p.Y, p.Z))));
        int[] starts = Array.ConvertAll(cloud.BlockStarts, block => block * PointCloud.BlockSize);
        (float[] values, float[] shares) = (new float[cloud.Count], new float[cloud.Count]);
        foreach ((int m, DensityPoint[] points) in known.Index())
        {
            double electrons = points.Sum(point => (double)point.Weight * Math.Abs(point.Value)) + 1e-12;
            for (int n = starts[m]; n < starts[m] + points.Length; n++)
            {
                (values[n], shares[n]) = (points[cloud.Sources[n]].Value, (float)(points[cloud.Sources[n]].Weight / electrons));
            }
        }

        Tensor misses = ((Kernels.Lobes(Lobes, Starts, cloud) - values.ToTensor(Lobes.device, cloud.Count, 1)).square() + 1e-16).sqrt();
        Tensor blocks = (misses * shares.ToTensor(Lobes.device, cloud.Count, 1)).view(-1, PointCloud.BlockSize).sum(1, keepdim: true);
        return Kernels.Combine(SparseRows.Sums(cloud.BlockStarts), blocks);
    }
}
