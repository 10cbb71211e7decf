using static TorchSharp.torch;

namespace Qdf.Learning.Kernels;

/// <summary>A constant sparse matrix. Row r owns the entries from Starts[r] up to Starts[r + 1].</summary>
internal sealed record SparseRows(BatchArray<int> Starts, BatchArray<int> Columns, BatchArray<float> Values)
{
    private SparseRows? _transposed;
    private BatchArray<int>? _rowOfEachEntry;
    private bool? _isUnweighted;

    public SparseRows(int[] starts, int[] columns, float[] values)
        : this(Starts: starts, Columns: columns, Values: values) { }

    public int Rows => Starts.Length - 1;

    public BatchArray<int> RowOfEachEntry => _rowOfEachEntry ??= Starts.Host.GroupOfEachRow();

    public bool IsUnweighted => _isUnweighted ??= !Values.Host.AsSpan().ContainsAnyExcept(1f);

    /// <summary>Whether entry n is in column n.</summary>
    public bool TakesRowsInOrder { get; private init; }

    /// <summary>What a device reads of it.</summary>
    public Array[] Arrays =>
        [
            RowOfEachEntry.Host,
            .. TakesRowsInOrder ? [] : new[] { Columns.Host },
            .. IsUnweighted ? [] : new[] { Values.Host },
        ];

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

    /// <summary>On a device: each row of the result is the sum of two listed rows.</summary>
    public static SparseRows Picks(Tensor first, Tensor second)
    {
        (long rows, Device device) = (first.size(0), first.device);
        Tensor starts = 2 * arange(rows + 1, ScalarType.Int64, device);
        return new(
            new(starts),
            new(stack([first, second], 1).flatten()),
            new BatchArray<float>(ones(2 * rows, device: device))
        )
        {
            _rowOfEachEntry = new(arange(2 * rows, ScalarType.Int64, device).div(2, RoundingMode.floor)),
            _isUnweighted = true,
        };
    }

    /// <summary>On a device: sums rows with weights, each into its group. The groups rise.</summary>
    public static SparseRows Sums(Tensor groups, int count, Tensor weights) =>
        new(
            new(groups.GroupStarts(count)),
            new(arange(groups.size(0), groups.dtype, groups.device)),
            new BatchArray<float>(weights)
        )
        {
            TakesRowsInOrder = true,
            _rowOfEachEntry = new(groups),
            _isUnweighted = false,
        };

    /// <summary>Kept, since a matrix serves several layers of one step.</summary>
    public SparseRows Transposed(int columns)
    {
        if (_transposed?.Rows == columns)
        {
            return _transposed;
        }

        (int[] ownStarts, int[] ownColumns, float[] ownValues) = (Starts.Host, Columns.Host, Values.Host);
        (int[] starts, int[] rows, float[] values) = (
            new int[columns + 1],
            new int[Columns.Length],
            new float[Columns.Length]
        );
        foreach (int column in ownColumns)
        {
            starts[column + 1]++;
        }

        for (int c = 0; c < columns; c++)
        {
            starts[c + 1] += starts[c];
        }

        int[] next = starts[..^1];
        for (int r = 0; r < Rows; r++)
        {
            for (int n = ownStarts[r]; n < ownStarts[r + 1]; n++)
            {
                int place = next[ownColumns[n]]++;
                (rows[place], values[place]) = (r, ownValues[n]);
            }
        }

        return _transposed = new SparseRows(starts, rows, values);
    }

    private static float[] Ones(int count) => Enumerable.Repeat(1f, count).ToArray();
}
