using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>
/// Sums of products along links, with no row gathered or kept. Links share rows, so one thread does them all.
/// </summary>
internal sealed class ProductsOperation<T>(
    ThreadTeam team,
    BufferPool pool,
    SparseProducts products,
    Tensor x,
    Tensor? y,
    Tensor? factors,
    Tensor? onto,
    Tensor? through
) : FusedOperation(team, pool)
    where T : struct, ILanes<T>
{
    // The matrices of a loop are the result, the three inputs, and then the inputs' gradients.
    private const int Inputs = 3;

    private readonly Matrix[] _inputs = [Matrix.Of(x), View(y), View(factors)];
    private readonly int[]?[] _rows = Array.ConvertAll(
        [products.To, products.X, products.Y, null, products.X, products.Y, null],
        rows => rows?.Host
    );
    private LayerOnTheWay<T>? _layer;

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

        _layer = through is null ? null : new LayerOnTheWay<T>(through, _inputs[0], products, Kept);
        LinkLoop<T>.Loop loop = LinkLoop<T>.For(new Key(products, null), products.Channels, Terms);
        Matrix[] matrices = [sums, .. _inputs];
        foreach (
            (int first, int end, Matrix rows, _) in _layer?.Forward() ?? [(0, products.Links, _inputs[0], default)]
        )
        {
            matrices[1] = rows;
            loop(first, end, matrices, _rows);
        }

        return result;
    }

    public override IEnumerable<Tensor?> Backward(Tensor gradient, Func<int, Tensor> sumOf)
    {
        int given = 0;
        Matrix[] gradients = Array.ConvertAll([x, y, factors], input =>
            input is not null && given++ is var n && input.requires_grad ? Matrix.Of(sumOf(n)) : default
        );

        Tensor? dThrough = through is { requires_grad: true } ? Fresh.Empty(through.shape) : null;
        bool[] wanted = [x.requires_grad || dThrough is not null, gradients[1].Exists, gradients[2].Exists];

        // A product's slope in one factor is the product of the others.
        IEnumerable<CellProduct> Slopes() =>
            from term in Terms()
            from factor in term.Factors
            where wanted[factor.Matrix - 1]
            select new CellProduct(
                factor with
                {
                    Matrix = factor.Matrix + Inputs,
                },
                [term.To, .. term.Factors.Where(other => other != factor)]
            );

        if (wanted.Contains(true))
        {
            LinkLoop<T>.Loop loop = LinkLoop<T>.For(
                new Key(products, (wanted[0], wanted[1], wanted[2])),
                products.Channels,
                Slopes
            );
            Matrix[] matrices = [Matrix.Of(gradient), .. _inputs, .. gradients];
            foreach (
                (int first, int end, Matrix rows, Matrix dRows) in _layer?.Backward(gradients[0], View(dThrough))
                    ?? [(0, products.Links, _inputs[0], gradients[0])]
            )
            {
                (matrices[1], matrices[1 + Inputs]) = (rows, dRows);
                loop(first, end, matrices, _rows);
            }
        }

        return
        [
            .. new Tensor?[given],
            .. onto is null ? [] : new[] { gradient },
            .. through is null ? [] : new[] { dThrough },
        ];
    }

    private static Matrix View(Tensor? tensor) => tensor is null ? default : Matrix.Of(tensor);

    private IEnumerable<CellProduct> Terms() =>
        products.Terms.Select(term => new CellProduct(
            new Cell(0, term.To * products.Channels),
            [
                .. term.X is int first ? [new Cell(1, first * products.Channels)] : Array.Empty<Cell>(),
                .. term.Y is int second ? [new Cell(2, second * products.Channels)] : Array.Empty<Cell>(),
                .. term.Factor is int factor ? [new Cell(3, factor, IsBlock: false)] : Array.Empty<Cell>(),
            ]
        ));

    /// <param name="slopes">Which inputs get a gradient. Null for the forward pass.</param>
    private sealed class Key(SparseProducts products, (bool, bool, bool)? slopes)
    {
        private readonly (int Channels, (bool, bool, bool)? Slopes) _kind = (products.Channels, slopes);
        private readonly ProductTerm[] _terms = products.Terms;

        public override bool Equals(object? obj) =>
            obj is Key other && _kind == other._kind && _terms.SequenceEqual(other._terms);

        public override int GetHashCode() => HashCode.Combine(_kind, _terms.Length, _terms[^1]);
    }
}
