using System.Runtime.CompilerServices;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>
/// The units of a ReLU layer that fire for some row of a block. Near points are alike, and in the published models half
/// of the units fire for none. A product that leaves them out skips only zeros, and so gives the same bits.
/// </summary>
internal sealed unsafe class LiveUnits<T>(Workspace workspace, int blockRows, int width)
    where T : struct, ILanes<T>
{
    // With more, copying costs what the shorter product saves.
    private const double LargestShare = 0.8;
    private const int FewestRows = 24;

    private readonly Matrix _columns = workspace.New(blockRows, width),
        _rows = workspace.New(width, width);
    private readonly int[] _units = new int[width];
    private int _count;

    /// <summary>Finds those of a block of outputs. Null where leaving the others out does not pay.</summary>
    [MethodImpl(Compiled.Alone)]
    public LiveUnits<T>? Of(Matrix outputs)
    {
        if (outputs.Rows < FewestRows)
        {
            return null;
        }

        Matrix sums = _columns.Reshaped(1, outputs.Columns);
        sums.Clear();
        for (int r = 0; r < outputs.Rows; r++)
        {
            VectorMath<T>.Mix(sums.Data, 1, sums.Data, 1, outputs[r], sums.Stride);
        }

        _count = 0;
        for (int unit = 0; unit < outputs.Columns; unit++)
        {
            _units[_count] = unit;
            _count += sums.Data[unit] != 0 ? 1 : 0;
        }

        return _count <= LargestShare * outputs.Columns ? this : null;
    }

    /// <summary>A copy of their columns, until the next call. Its padding is undefined.</summary>
    [MethodImpl(Compiled.Alone)]
    public Matrix Columns(Matrix block)
    {
        Matrix copy = _columns.Reshaped(block.Rows, _count);
        ReadOnlySpan<int> units = _units.AsSpan(0, _count);
        for (int r = 0; r < block.Rows; r++)
        {
            float* from = block[r],
                to = copy[r];
            foreach (int unit in units)
            {
                *to++ = from[unit];
            }
        }

        return copy;
    }

    /// <summary>A copy of their rows, until the next call.</summary>
    public Matrix Rows(Matrix weights)
    {
        Matrix copy = _rows.Reshaped(_count, weights.Columns);
        for (int n = 0; n < _count; n++)
        {
            Row(weights, _units[n]).CopyTo(Row(copy, n));
        }

        return copy;
    }

    /// <summary>Writes the last copy of <see cref="Rows"/> to where it came from.</summary>
    public void PutRowsBack(Matrix weights)
    {
        Matrix copy = _rows.Reshaped(_count, weights.Columns);
        for (int n = 0; n < _count; n++)
        {
            Row(copy, n).CopyTo(Row(weights, _units[n]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<float> Row(Matrix matrix, int row) => new(matrix[row], matrix.Stride);
}
