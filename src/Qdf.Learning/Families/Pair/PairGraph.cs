using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Kernels.Gpu;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.Pair;

/// <summary>How the points of a Pair batch hang on its atoms.</summary>
internal sealed class PairGraph
{
    // Keeps the sum over an atom's points near the size of one of them.
    private const float AtomScale = 0.3f;

    public PairGraph(Batch batch, int elementCount)
    {
        int points = batch.PointStarts[^1],
            p = 0;
        int[] starts = new int[batch.AtomStarts[^1] + 1],
            ends = new int[2 * points];
        float[] weights = new float[points];
        int[] kinds = new int[points];
        for (int m = 0; m < batch.Count; m++)
        {
            foreach (AtomPair pair in batch.Fields[m].Pairs)
            {
                int i = batch.AtomStarts[m] + pair.From,
                    j = batch.AtomStarts[m] + pair.To;
                starts[i + 1]++;
                weights[p] = AtomScale * pair.Weight;
                (ends[2 * p], ends[(2 * p) + 1]) = (2 * i, (2 * j) + 1);
                kinds[p] = (batch.Sets[m].Elements[pair.From] * elementCount) + batch.Sets[m].Elements[pair.To];
                p++;
            }
        }

        for (int i = 1; i < starts.Length; i++)
        {
            starts[i] += starts[i - 1];
        }

        Kinds = kinds;
        PointsToAtoms = SparseRows.Sums(starts, weights);
        EndsToPoints = SparseRows.Picks(ends, perRow: 2);
    }

    /// <summary>On a GPU. It lasts as long as the current dispose scope.</summary>
    public PairGraph(SiteBatch sites, OrbitalBasis basis, double pairCutoff, Launcher gpu)
    {
        int atoms = sites.Batch.AtomStarts[^1];
        GpuEdges edges = GpuEdges.Of(sites, gpu);
        Tensor room = 1 - (edges.Lengths / (pairCutoff + edges.SumsOf(sites.ExtraReaches))).square();
        var points = new GpuPoints(edges, atoms, room.gt(0).logical_and(edges.Lengths.gt(0)), basis.Cutoff, gpu);
        Tensor elements = sites.Batch.Elements.ToTensor(gpu.Device),
            own = elements.At(points.I);
        Kinds = new(elements.At(points.J).add(own, basis.Starts.Length - 1));
        PointsToAtoms = SparseRows.Sums(points.I, atoms, 2 * AtomScale * room.square().At(points.Edges));
        EndsToPoints = points.EndsToPoints();

        // Pair's basis has the functions of a point's own atom too.
        Tensor ownSquares = full(
            points.Count,
            AtomPair.PointOffset * AtomPair.PointOffset,
            ScalarType.Float32,
            gpu.Device
        );
        Entries = new BasisEntries(
            basis,
            points.Count,
            cat([points.EntryPoints, arange(points.Count, ScalarType.Int64, gpu.Device)]),
            cat([elements.At(points.EntryAtoms), own]),
            cat([points.EntrySquares, ownSquares])
        );
    }

    /// <summary>Where a GPU has found them.</summary>
    public BasisEntries? Entries { get; }

    /// <summary>0.3 Σ w over the points of each atom i.</summary>
    public SparseRows PointsToAtoms { get; }

    /// <summary>Gives the point of (i, j) the sum of rows 2i and 2j + 1.</summary>
    public SparseRows EndsToPoints { get; }

    /// <summary>For each point, the elements of i and j as the two digits of a number.</summary>
    public BatchArray<int> Kinds { get; }

    public Array[] Arrays => [Kinds.Host, .. PointsToAtoms.Arrays, .. EndsToPoints.Arrays];
}
