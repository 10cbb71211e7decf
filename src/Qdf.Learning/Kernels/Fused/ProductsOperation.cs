using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>Sums of products along links, with no row gathered or kept. Links share rows, so one thread does them all.</summary>
internal sealed class ProductsOperation<T>(
    ThreadTeam team, BufferPool pool, SparseProducts products, Tensor x, Tensor? y, Tensor? factors, Tensor? onto)
    : FusedOperation(team, pool)
    where T : struct, ILanes<T>
{
    // The matrices of a loop are the result, the three inputs, and then the inputs' gradients.
    private const int Inputs = 3;

    private readonly Matrix[] _inputs = [Matrix.Of(x), View(y), View(factors)];
    private readonly int[]?[] _rows = [products.To, products.X, products.Y, null, products.X, products.Y, null];

    protected override Tensor Forward(bool keep)
    {
        Tensor result = Fresh.Empty(products.Rows, products.Blocks * products.Channels);
        Matrix sums = Matrix.Of(result);
        if (onto is null)
        {
            sums.Clear();
        }
        else
        {
            sums.CopyFrom(Matrix.Of(onto));
        }

        LinkLoop<T>.For(new Key(products, null), products.Channels, Terms)(products.Links, [sums, .. _inputs], _rows);
        return result;
    }

    public override IEnumerable<Tensor?> Backward(Tensor gradient, Func<int, Tensor> sumOf)
    {
        int given = 0;
        Matrix[] gradients = Array.ConvertAll(
            [x, y, factors], input => input is not null && given++ is var n && input.requires_grad ? Matrix.Of(sumOf(n)) : default);

        // A product's slope in one factor is the product of the others.
        IEnumerable<CellProduct> Slopes() =>
            from term in Terms()
            from factor in term.Factors
            where gradients[factor.Matrix - 1].Exists
            select new CellProduct(factor with { Matrix = factor.Matrix + Inputs }, [term.To, .. term.Factors.Where(other => other != factor)]);

        if (Array.Exists(gradients, sum => sum.Exists))
        {
            var key = new Key(products, (gradients[0].Exists, gradients[1].Exists, gradients[2].Exists));
            LinkLoop<T>.For(key, products.Channels, Slopes)(products.Links, [Matrix.Of(gradient), .. _inputs, .. gradients], _rows);
        }

        return onto is null ? [] : [.. new Tensor?[given], gradient];
    }

    private static Matrix View(Tensor? tensor) => tensor is null ? default : Matrix.Of(tensor);

    private IEnumerable<CellProduct> Terms() => products.Terms.Select(term => new CellProduct(
        new Cell(0, term.To * products.Channels),
        [
            .. term.X is int first ? [new Cell(1, first * products.Channels)] : Array.Empty<Cell>(),
            .. term.Y is int second ? [new Cell(2, second * products.Channels)] : Array.Empty<Cell>(),
            .. term.Factor is int factor ? [new Cell(3, factor, IsBlock: false)] : Array.Empty<Cell>(),
        ]));

    /// <param name="slopes">Which inputs get a gradient. Null for the forward pass.</param>
    private sealed class Key(SparseProducts products, (bool, bool, bool)? slopes)
    {
        private readonly (int Channels, (bool, bool, bool)? Slopes) _kind = (products.Channels, slopes);
        private readonly ProductTerm[] _terms = products.Terms;

        public override bool Equals(object? obj) => obj is Key other && _kind == other._kind && _terms.SequenceEqual(other._terms);

        public override int GetHashCode() => HashCode.Combine(_kind, _terms.Length, _terms[^1]);
    }
}
