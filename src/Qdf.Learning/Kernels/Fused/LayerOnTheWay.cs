using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>
/// Wx for a loop over links, one block of rows at a time, and again for the backward pass. For the edges of a large
/// structure, all of Wx and its gradient would be half of the memory.
/// </summary>
internal sealed unsafe class LayerOnTheWay<T>
    where T : struct, ILanes<T>
{
    private const int BlockRows = 8 * MatrixProduct<T>.TileRows;

    private readonly FusedLayer<T> _layer;
    private readonly Matrix _x,
        _block;
    private readonly int[]? _rows;
    private readonly (int First, int End) _links;
    private readonly Workspace _workspace;

    /// <param name="x">Padded.</param>
    /// <param name="rows">Each link's row of x, which must not fall. Null for the link's own number.</param>
    public LayerOnTheWay(FusedLayer<T> layer, Matrix x, int[]? rows, (int First, int End) links, Workspace workspace)
    {
        (_layer, _x, _rows, _links, _workspace) = (layer, x, rows, links, workspace);
        _block = workspace.New(BlockRows, _layer.Outputs);
    }

    /// <summary>Runs of links, each with a view of Wx that holds at least their rows.</summary>
    public IEnumerable<(int First, int End, Matrix Rows, Matrix Gradient)> Forward() =>
        Blocks().Select(block => (block.FirstLink, block.EndLink, Placed(_block, block.FirstRow), default(Matrix)));

    /// <summary>
    /// The same, with zeros for the caller to add their gradient to. It goes on into dx and dWeight, each if it exists.
    /// </summary>
    public IEnumerable<(int First, int End, Matrix Rows, Matrix Gradient)> Backward(Matrix dx, Matrix dWeight)
    {
        Matrix dBlock = _workspace.New(BlockRows, _layer.Outputs),
            scratch = dx.Exists ? _workspace.New(BlockRows, _layer.Inputs) : default;
        Matrix sum = dWeight.Exists ? _layer.NewWeightGradient(_workspace) : default;
        foreach ((int firstLink, int endLink, int firstRow, int count) in Blocks())
        {
            dBlock.Clear();
            yield return (firstLink, endLink, Placed(_block, firstRow), Placed(dBlock, firstRow));
            PassOn(firstRow, dBlock.Slice(0, count), scratch, dx, sum);
        }

        if (dWeight.Exists)
        {
            dWeight.CopyFrom(sum);
        }
    }

    private static Matrix Placed(Matrix block, int firstRow) => block.Slice(-firstRow, firstRow + block.Rows);

    private void PassOn(int firstRow, Matrix dy, Matrix scratch, Matrix dx, Matrix dWeight)
    {
        _layer.Backward(
            _x.Slice(firstRow, dy.Rows),
            default,
            default,
            dy,
            dy,
            scratch.Slice(0, dy.Rows),
            dWeight,
            default,
            new(firstRow, dy.Rows),
            null
        );
        for (int r = 0; dx.Exists && r < dy.Rows; r++)
        {
            VectorMath<T>.Mix(dx[firstRow + r], 1, dx[firstRow + r], 1, scratch[r], dx.Columns);
        }
    }

    private IEnumerable<(int FirstLink, int EndLink, int FirstRow, int Count)> Blocks()
    {
        for (int link = _links.First; link < _links.End; )
        {
            (int firstLink, int firstRow) = (link, RowOf(link));
            link = EndOfLinks(firstLink, firstRow, firstRow + BlockRows);
            int count = RowOf(link - 1) + 1 - firstRow;
            _layer.Forward(_x.Slice(firstRow, count), _block.Slice(0, count), default, new(firstRow, count), null);
            yield return (firstLink, link, firstRow, count);
        }
    }

    private int RowOf(int link) => _rows?[link] ?? link;

    private int EndOfLinks(int link, int lastRow, int endRow)
    {
        for (; link < _links.End && RowOf(link) < endRow; lastRow = RowOf(link++))
        {
            if (RowOf(link) < lastRow)
            {
                throw new InvalidOperationException("The links do not take the rows in order.");
            }
        }

        return link;
    }
}
