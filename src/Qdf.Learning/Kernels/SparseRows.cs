namespace Qdf.Learning.Kernels;

/// <summary>A constant sparse matrix. Row r owns the entries from Starts[r] up to Starts[r + 1].</summary>
internal sealed record SparseRows(int[] Starts, int[] Columns, float[] Values)
{
    public int Rows => Starts.Length - 1;

    /// <summary>Sums consecutive rows, with the given weights or with 1.</summary>
    public static SparseRows Sums(int[] starts, float[]? weights = null) =>
        new(starts, [.. Enumerable.Range(0, starts[^1])], weights ?? [.. Enumerable.Repeat(1f, starts[^1])]);

    /// <summary>Each row of the result is the sum of the next <paramref name="perRow"/> listed rows.</summary>
    public static SparseRows Picks(int[] columns, int perRow)
    {
        int[] starts = new int[(columns.Length / perRow) + 1];
        for (int r = 0; r < starts.Length; r++)
        {
            starts[r] = r * perRow;
        }

        return new(starts, columns, [.. Enumerable.Repeat(1f, columns.Length)]);
    }
}
