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
        Tensor result = empty(products.Rows, products.Blocks * products.Channels);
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

    protected override IEnumerable<Tensor?> Backward(Tensor gradient)
    {
        Tensor?[] gradients = [Zeros(x), Zeros(y), Zeros(factors)];

        // A product's slope in one factor is the product of the others.
        IEnumerable<CellProduct> Slopes() =>
            from term in Terms()
            from factor in term.Factors
            where gradients[factor.Matrix - 1] is not null
            select new CellProduct(factor with { Matrix = factor.Matrix + Inputs }, [term.To, .. term.Factors.Where(other => other != factor)]);

        var key = new Key(products, (gradients[0] is not null, gradients[1] is not null, gradients[2] is not null));
        LinkLoop<T>.For(key, products.Channels, Slopes)(products.Links, [Matrix.Of(gradient), .. _inputs, .. gradients.Select(View)], _rows);
        (Tensor? Input, Tensor? Gradient)[] all = [(x, gradients[0]), (y, gradients[1]), (factors, gradients[2]), (onto, gradient)];
        return all.Where(entry => entry.Input is not null).Select(entry => entry.Gradient);
    }

    private static Matrix View(Tensor? tensor) => tensor is null ? default : Matrix.Of(tensor);

    private static Tensor? Zeros(Tensor? input) => input is { requires_grad: true } ? zeros_like(input) : null;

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
