using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;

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
        Kinds = new int[points];
        for (int m = 0; m < batch.Count; m++)
        {
            foreach (AtomPair pair in batch.Fields[m].Pairs)
            {
                int i = batch.AtomStarts[m] + pair.From,
                    j = batch.AtomStarts[m] + pair.To;
                starts[i + 1]++;
                weights[p] = AtomScale * pair.Weight;
                (ends[2 * p], ends[(2 * p) + 1]) = (2 * i, (2 * j) + 1);
                Kinds[p] = (batch.Sets[m].Elements[pair.From] * elementCount) + batch.Sets[m].Elements[pair.To];
                p++;
            }
        }

        for (int i = 1; i < starts.Length; i++)
        {
            starts[i] += starts[i - 1];
        }

        PointsToAtoms = SparseRows.Sums(starts, weights);
        EndsToPoints = SparseRows.Picks(ends, perRow: 2);
    }

    /// <summary>0.3 Σ w over the points of each atom i.</summary>
    public SparseRows PointsToAtoms { get; }

    /// <summary>Gives the point of (i, j) the sum of rows 2i and 2j + 1.</summary>
    public SparseRows EndsToPoints { get; }

    /// <summary>For each point, the elements of i and j as the two digits of a number.</summary>
    public int[] Kinds { get; }

    public Array[] Arrays => [Kinds, .. PointsToAtoms.Arrays, .. EndsToPoints.Arrays];
}
