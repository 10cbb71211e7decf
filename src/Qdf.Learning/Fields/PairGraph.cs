using Qdf.Learning.Kernels;

namespace Qdf.Learning.Fields;

/// <summary>How the points of a Pair batch hang on its atoms.</summary>
internal sealed class PairGraph
{
    public PairGraph(Batch batch, int elementCount)
    {
        int points = batch.PointStarts[^1], p = 0;
        int[] starts = new int[batch.AtomStarts[^1] + 1], ends = new int[2 * points];
        float[] weights = new float[points];
        OwnElement = new float[points * elementCount];
        for (int m = 0; m < batch.Count; m++)
        {
            foreach (AtomPair pair in batch.Fields[m].Pairs)
            {
                int i = batch.AtomStarts[m] + pair.From, j = batch.AtomStarts[m] + pair.To;
                starts[i + 1]++;
                weights[p] = pair.Weight;
                (ends[2 * p], ends[(2 * p) + 1]) = (2 * i, (2 * j) + 1);
                OwnElement[(p++ * elementCount) + batch.Sets[m].Elements[pair.From]] = 1;
            }
        }

        for (int i = 1; i < starts.Length; i++)
        {
            starts[i] += starts[i - 1];
        }

        PointsToAtoms = SparseRows.Sums(starts, weights);
        EndsToPoints = SparseRows.Picks(ends, perRow: 2);
    }

    /// <summary>Σ w over the points of each atom i.</summary>
    public SparseRows PointsToAtoms { get; }

    /// <summary>Gives the point of (i, j) the sum of rows 2i and 2j + 1.</summary>
    public SparseRows EndsToPoints { get; }

    /// <summary>[points, elements], with a 1 at the element of i.</summary>
    public float[] OwnElement { get; }
}
