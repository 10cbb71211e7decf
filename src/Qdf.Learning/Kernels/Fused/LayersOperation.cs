using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>
/// A stack of layers. Each thread takes a fixed share of the rows through all layers, block by block, and the shares'
/// gradients are added in a fixed order, so a result depends on the number of threads but not on their timing.
/// </summary>
internal sealed unsafe class LayersOperation<T>(
    ThreadTeam team,
    BufferPool pool,
    Tensor input,
    IReadOnlyList<Layer> layers,
    int[]? groups
) : FusedOperation(team, pool)
    where T : struct, ILanes<T>
{
    private const int BlockRows = 16 * MatrixProduct<T>.TileRows;

    // Fewer multiplications than this are done before a second thread has the data in its cache.
    private const long SmallestShare = 1 << 20;

    private readonly Matrix _x = Matrix.Of(input);

    // Forces need no gradient of the weights, which is half the work.
    private readonly bool[] _learned = [.. layers.Select(layer => layer.Weight.requires_grad)];
    private FusedLayer<T>[] _layers = [];
    private Matrix[] _outputs = [],
        _slopes = [];
    private int _shares,
        _widest;

    protected override Tensor Forward(bool keep)
    {
        _layers = [.. layers.Select(layer => new FusedLayer<T>(layer, Kept))];
        _widest = _layers.Max(layer => Math.Max(layer.Inputs, layer.Outputs));
        _shares = (int)
            Math.Clamp(
                _x.Rows * _layers.Sum(layer => (long)layer.Inputs * layer.Outputs) / SmallestShare,
                1,
                Math.Clamp(_x.Rows / 24, 1, Team.Size)
            );

        Tensor result = Fresh.Empty(_x.Rows, _layers[^1].Outputs);
        Matrix y = Matrix.Of(result);
        _outputs =
        [
            .. _layers.Select(
                (layer, l) =>
                    l + 1 == _layers.Length && y.IsPadded ? y
                    : keep ? Kept.New(_x.Rows, layer.Outputs)
                    : default
            ),
        ];
        _slopes =
        [
            .. _layers.Select(layer =>
                keep && layer.Activation is Activation.Silu or Activation.ResidualSilu
                    ? Kept.New(_x.Rows, layer.Outputs)
                    : default
            ),
        ];
        Team.For(_layers.Length, l => _layers[l].PrepareForward());
        Team.For(_shares, share => ForwardShare(share, y));
        return result;
    }

    public override IEnumerable<Tensor?> Backward(Tensor gradient, Func<int, Tensor> sumOf)
    {
        Tensor? dInput = input.requires_grad ? Fresh.Empty(input.Sizes()) : null;
        Matrix dy = Matrix.Of(gradient),
            dx = dInput is null ? default : Matrix.Of(dInput);
        Array.ForEach(_layers, layer => layer.PrepareBackward(Kept));

        Workspace[] workspaces = [.. Enumerable.Range(0, _shares).Select(_ => new Workspace(Pool))];
        var shares = new Matrix[_shares][];
        Team.For(_shares, share => shares[share] = BackwardShare(share, dy, dx, workspaces[share]));

        Tensor?[] parameters = [.. layers.SelectMany(layer => new[] { layer.Weight, layer.Bias })];
        Tensor?[] gradients = Array.ConvertAll(parameters, parameter =>
            parameter is { requires_grad: true } ? empty_like(parameter) : null
        );
        Matrix[] totals = Array.ConvertAll(gradients, tensor => tensor is null ? default : Matrix.Of(tensor));
        Team.For(totals.Length, n => AddShares(totals[n], shares, n));
        Array.ForEach(workspaces, workspace => workspace.Dispose());
        return [dInput, .. gradients.Where((_, n) => parameters[n] is not null)];
    }

    private static void AddShares(Matrix total, Matrix[][] shares, int n)
    {
        Matrix sum = shares[0][n];
        for (int share = 1; share < shares.Length; share++)
        {
            VectorMath<T>.Mix(sum.Data, 1, sum.Data, 1, shares[share][n].Data, sum.Length);
        }

        if (total.Exists)
        {
            total.CopyFrom(sum);
        }
    }

    private static Matrix Rows(Matrix matrix, int first, int count) =>
        matrix.Exists ? matrix.Slice(first, count) : default;

    // The rows themselves, or a copy in the scratch block where they lack the padding.
    private static Matrix Read(Matrix rows, Matrix scratch)
    {
        if (rows.IsPadded)
        {
            return rows;
        }

        Matrix block = scratch.Reshaped(rows.Rows, rows.Columns);
        block.CopyFrom(rows);
        return block;
    }

    private void ForwardShare(int share, Matrix result)
    {
        using var workspace = new Workspace(Pool);
        (Matrix current, Matrix next) = (NewBlock(workspace), NewBlock(workspace));
        LiveUnits<T>? units = NewUnits(workspace);
        foreach (RowBlock block in Blocks(share))
        {
            (int first, int count, _) = block;
            Matrix x = Read(_x.Slice(first, count), current);
            for (int l = 0; l < _layers.Length; l++)
            {
                Matrix y = _outputs[l].Exists
                    ? _outputs[l].Slice(first, count)
                    : next.Reshaped(count, _layers[l].Outputs);
                LiveUnits<T>? live = l > 0 && _layers[l - 1].Activation == Activation.Relu ? units!.Of(x) : null;
                _layers[l].Forward(x, y, Rows(_slopes[l], first, count), block, live);
                (x, current, next) = (y, next, current);
            }

            if (!result.IsPadded)
            {
                result.Slice(first, count).CopyFrom(x);
            }
        }
    }

    // Returns this share's gradient of each layer's weight and bias, in turn.
    private Matrix[] BackwardShare(int share, Matrix dOutput, Matrix dInput, Workspace workspace)
    {
        Matrix[] sums =
        [
            .. _layers.SelectMany(
                (layer, l) =>
                    new[]
                    {
                        _learned[l] ? layer.NewWeightGradient(workspace) : default,
                        layer.NewBiasGradient(workspace),
                    }
            ),
        ];
        (Matrix current, Matrix next, Matrix inputs) = (NewBlock(workspace), NewBlock(workspace), NewBlock(workspace));
        LiveUnits<T>? units = NewUnits(workspace);
        foreach (RowBlock block in Blocks(share))
        {
            (int first, int count, _) = block;
            Matrix dy = Read(dOutput.Slice(first, count), current);
            for (int l = _layers.Length - 1; l >= 0; l--)
            {
                Matrix x = l > 0 ? _outputs[l - 1].Slice(first, count) : Read(_x.Slice(first, count), inputs);
                Matrix dz = current.Reshaped(count, dy.Columns);
                Matrix dx = l == 0 && dInput.IsPadded ? Rows(dInput, first, count) : next.Reshaped(count, x.Columns);
                Matrix y = Rows(_outputs[l], first, count);
                LiveUnits<T>? live = _layers[l].Activation == Activation.Relu ? units!.Of(y) : null;
                _layers[l]
                    .Backward(
                        x,
                        y,
                        Rows(_slopes[l], first, count),
                        dy,
                        dz,
                        dx,
                        sums[2 * l],
                        sums[(2 * l) + 1],
                        block,
                        live
                    );
                (dy, current, next) = (dx, next, current);
            }

            if (!dInput.IsPadded)
            {
                dInput.Slice(first, count).CopyFrom(dy);
            }
        }

        return sums;
    }

    private Matrix NewBlock(Workspace workspace) => workspace.New(BlockRows, _widest);

    private LiveUnits<T>? NewUnits(Workspace workspace) =>
        Array.Exists(_layers, layer => layer.Activation == Activation.Relu) ? new(workspace, BlockRows, _widest) : null;

    private IEnumerable<RowBlock> Blocks(int share)
    {
        int[] starts = groups ?? [0, _x.Rows];
        int end = (int)((long)_x.Rows * (share + 1) / _shares),
            group = 0;
        for (int first = (int)((long)_x.Rows * share / _shares), count; first < end; first += count)
        {
            while (starts[group + 1] <= first)
            {
                group++;
            }

            count = Math.Min(BlockRows, Math.Min(end, starts[group + 1]) - first);
            yield return new(first, count, group);
        }
    }
}
