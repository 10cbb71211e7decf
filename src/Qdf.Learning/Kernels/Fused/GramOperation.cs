using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>S = XᵀX for each group of rows, whose gradient is X (dS + dSᵀ).</summary>
internal sealed unsafe class GramOperation<T>(ThreadTeam team, BufferPool pool, Tensor input, int[] groups)
    : FusedOperation(team, pool)
    where T : struct, ILanes<T>
{
    // Summing block by block keeps the rows in the cache, and the rounding error small.
    private const int BlockRows = 64;

    private readonly Matrix _x = Matrix.Of(input);

    protected override Tensor Forward(bool keep)
    {
        int size = _x.Columns;
        Tensor result = Fresh.Empty(groups.Length - 1, size, size);
        Matrix grams = Matrix.Of(result);
        Team.For(groups.Length - 1, g =>
        {
            using var workspace = new Workspace(Pool);
            Matrix sum = workspace.Zeros(size, size),
                part = workspace.New(size, size),
                block = workspace.New(BlockRows, size);
            for (int first = groups[g]; first < groups[g + 1]; first += BlockRows)
            {
                Matrix rows = block.Slice(0, Math.Min(BlockRows, groups[g + 1] - first));
                rows.CopyFrom(_x.Slice(first, rows.Rows));
                MatrixProduct<T>.Gram(part, rows);
                VectorMath<T>.Mix(sum.Data, 1, sum.Data, 1, part.Data, sum.Length);
            }

            grams.Slice(g * size, size).CopyFrom(sum);
        });
        return result;
    }

    public override IEnumerable<Tensor?> Backward(Tensor gradient, Func<int, Tensor> sumOf)
    {
        int size = _x.Columns;
        Tensor result = Fresh.Empty(input.Sizes());
        Matrix symmetric = Matrix.Of((gradient + gradient.transpose(1, 2)).contiguous()),
            dx = Matrix.Of(result);
        Team.For(groups.Length - 1, g =>
        {
            using var workspace = new Workspace(Pool);
            Matrix rows = workspace.New(groups[g + 1] - groups[g], size);
            MatrixProduct<T>.Multiply(
                rows,
                _x.Slice(groups[g], rows.Rows),
                workspace.Padded(symmetric.Slice(g * size, size))
            );
            dx.Slice(groups[g], rows.Rows).CopyFrom(rows);
        });
        return [result];
    }
}
