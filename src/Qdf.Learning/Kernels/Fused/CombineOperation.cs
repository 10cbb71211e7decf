using System.Runtime.CompilerServices;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>
/// A sparse matrix times a dense one. The backward pass is the same product with the transposed matrix.
/// </summary>
internal sealed unsafe class CombineOperation<T>(
    ThreadTeam team,
    BufferPool pool,
    SparseRows matrix,
    Tensor input,
    Tensor? onto
) : FusedOperation(team, pool)
    where T : struct, ILanes<T>
{
    protected override Tensor Forward(bool keep)
    {
        Tensor result = Fresh.Empty(matrix.Rows, input.size(1));
        Multiply(matrix, Matrix.Of(input), onto is null ? default : Matrix.Of(onto), Matrix.Of(result));
        return result;
    }

    public override IEnumerable<Tensor?> Backward(Tensor gradient, Func<int, Tensor> sumOf)
    {
        Matrix sum = Matrix.Of(sumOf(0));
        Multiply(matrix.Transposed(sum.Rows), Matrix.Of(gradient), sum, sum);
        return onto is null ? [null] : [null, gradient];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (T, T, T, T) Four(float* x) =>
        (T.Load(x), T.Load(x + T.Count), T.Load(x + (2 * T.Count)), T.Load(x + (3 * T.Count)));

    [MethodImpl(Compiled.Alone)]
    private static void MultiplyRows(SparseRows sparse, Matrix x, Matrix start, Matrix result, int first, int end)
    {
        (int[] starts, int[] allColumns, float[] allValues) = (
            sparse.Starts.Host,
            sparse.Columns.Host,
            sparse.Values.Host
        );
        for (int r = first; r < end; r++)
        {
            ReadOnlySpan<int> columns = allColumns.AsSpan(starts[r]..starts[r + 1]);
            ReadOnlySpan<float> values = allValues.AsSpan(starts[r], columns.Length);
            float* row = result[r],
                initial = start.Exists ? start[r] : null;
            int k = 0;

            // Four sums at a time stay in registers while the entries pass.
            for (; k + (4 * T.Count) <= x.Columns; k += 4 * T.Count)
            {
                (T a, T b, T c, T d) = initial == null ? default : Four(initial + k);
                for (int n = 0; n < columns.Length; n++)
                {
                    T value = T.All(values[n]);
                    (T e, T f, T g, T h) = Four(x[columns[n]] + k);
                    (a, b, c, d) = (
                        T.MultiplyAdd(value, e, a),
                        T.MultiplyAdd(value, f, b),
                        T.MultiplyAdd(value, g, c),
                        T.MultiplyAdd(value, h, d)
                    );
                }

                a.Store(row + k);
                b.Store(row + k + T.Count);
                c.Store(row + k + (2 * T.Count));
                d.Store(row + k + (3 * T.Count));
            }

            for (; k + T.Count <= x.Columns; k += T.Count)
            {
                T sum = initial == null ? default : T.Load(initial + k);
                for (int n = 0; n < columns.Length; n++)
                {
                    sum = T.MultiplyAdd(T.All(values[n]), T.Load(x[columns[n]] + k), sum);
                }

                sum.Store(row + k);
            }

            for (; k < x.Columns; k++)
            {
                float sum = initial == null ? 0 : initial[k];
                for (int n = 0; n < columns.Length; n++)
                {
                    sum += values[n] * x[columns[n]][k];
                }

                row[k] = sum;
            }
        }
    }

    private void Multiply(SparseRows sparse, Matrix x, Matrix start, Matrix result) =>
        Team.ForShares(Team.Shares(sparse.Values.Length, x.Columns), sparse.Rows, (_, first, end) =>
            MultiplyRows(sparse, x, start, result, first, end)
        );
}
