using System.Runtime.CompilerServices;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>A sparse matrix times a dense one. The backward pass is the same product with the transposed matrix.</summary>
internal sealed unsafe class CombineOperation<T>(ThreadTeam team, BufferPool pool, SparseRows matrix, Tensor input, Tensor? onto)
    : FusedOperation(team, pool)
    where T : struct, ILanes<T>
{
    private const int SmallestShare = 1 << 15;

    protected override Tensor Forward(bool keep) => Multiply(matrix, Matrix.Of(input), onto is null ? default : Matrix.Of(onto));

    protected override IEnumerable<Tensor?> Backward(Tensor gradient)
    {
        Tensor dInput = Multiply(Transposed((int)input.size(0)), Matrix.Of(gradient), default);
        return onto is null ? [dInput] : [dInput, gradient];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyRows(SparseRows sparse, Matrix x, Matrix start, Matrix result, int first, int end)
    {
        for (int r = first; r < end; r++)
        {
            float* row = result[r], sum = start.Exists ? start[r] : row;
            if (!start.Exists)
            {
                new Span<float>(row, x.Columns).Clear();
            }

            for (int n = sparse.Starts[r]; n < sparse.Starts[r + 1]; n++, sum = row)
            {
                VectorMath<T>.Mix(row, sparse.Values[n], x[sparse.Columns[n]], 1, sum, x.Columns);
            }

            if (sum != row)
            {
                result.Slice(r, 1).CopyFrom(start.Slice(r, 1));
            }
        }
    }

    private Tensor Multiply(SparseRows sparse, Matrix x, Matrix start)
    {
        Tensor product = empty(sparse.Rows, x.Columns);
        Matrix result = Matrix.Of(product);
        long rows = sparse.Rows;
        int shares = (int)Math.Clamp((long)sparse.Values.Length * x.Columns / SmallestShare, 1, Team.Size);
        Team.For(shares, share => MultiplyRows(sparse, x, start, result, (int)(rows * share / shares), (int)(rows * (share + 1) / shares)));
        return product;
    }

    private SparseRows Transposed(int columns)
    {
        var transposed = new SparseRows(new int[columns + 1], new int[matrix.Columns.Length], new float[matrix.Columns.Length]);
        foreach (int column in matrix.Columns)
        {
            transposed.Starts[column + 1]++;
        }

        for (int c = 0; c < columns; c++)
        {
            transposed.Starts[c + 1] += transposed.Starts[c];
        }

        int[] next = transposed.Starts[..^1];
        for (int r = 0; r < matrix.Rows; r++)
        {
            for (int n = matrix.Starts[r]; n < matrix.Starts[r + 1]; n++)
            {
                int place = next[matrix.Columns[n]]++;
                (transposed.Columns[place], transposed.Values[place]) = (r, matrix.Values[n]);
            }
        }

        return transposed;
    }
}
