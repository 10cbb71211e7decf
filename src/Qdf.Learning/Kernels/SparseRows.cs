namespace Qdf.Learning.Kernels;

/// <summary>A constant sparse matrix. Row r owns the entries from Starts[r] up to Starts[r + 1].</summary>
internal sealed record SparseRows(int[] Starts, int[] Columns, float[] Values)
{
    private SparseRows? _transposed;

    public int Rows => Starts.Length - 1;

    public int[] RowOfEachEntry => field ??= Starts.GroupOfEachRow();

    public bool IsUnweighted => !Values.AsSpan().ContainsAnyExcept(1f);

    /// <summary>Whether entry n is in column n.</summary>
    public bool TakesRowsInOrder { get; private init; }

    /// <summary>What plain tensor operations read of it.</summary>
    public Array[] Arrays =>
        [RowOfEachEntry, .. TakesRowsInOrder ? [] : new[] { Columns }, .. IsUnweighted ? [] : new[] { Values }];

    /// <summary>Sums consecutive rows, with the given weights or with 1.</summary>
    public static SparseRows Sums(int[] starts, float[]? weights = null) =>
        new(starts, [.. Enumerable.Range(0, starts[^1])], weights ?? Ones(starts[^1])) { TakesRowsInOrder = true };

    /// <summary>Each row of the result is the sum of the next <paramref name="perRow"/> listed rows.</summary>
    public static SparseRows Picks(int[] columns, int perRow)
    {
        int[] starts = new int[(columns.Length / perRow) + 1];
        for (int r = 0; r < starts.Length; r++)
        {
            starts[r] = r * perRow;
        }

        return new(starts, columns, Ones(columns.Length));
    }

    /// <summary>Kept, since a matrix serves several layers of one step.</summary>
    public SparseRows Transposed(int columns)
    {
        if (_transposed?.Rows == columns)
        {
            return _transposed;
        }

        var transposed = new SparseRows(new int[columns + 1], new int[Columns.Length], new float[Columns.Length]);
        foreach (int column in Columns)
        {
            transposed.Starts[column + 1]++;
        }

        for (int c = 0; c < columns; c++)
        {
            transposed.Starts[c + 1] += transposed.Starts[c];
        }

        int[] next = transposed.Starts[..^1];
        for (int r = 0; r < Rows; r++)
        {
            for (int n = Starts[r]; n < Starts[r + 1]; n++)
            {
                int place = next[Columns[n]]++;
                (transposed.Columns[place], transposed.Values[place]) = (r, Values[n]);
            }
        }

        return _transposed = transposed;
    }

    private static float[] Ones(int count) => Enumerable.Repeat(1f, count).ToArray();
}
