using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>Sums of products along links, with no row gathered or kept. Each thread takes a run of the links.</summary>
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

    // Looking up its rows, in numbers multiplied.
    private const int CostOfALink = 16;

    private readonly Matrix[] _inputs = [Matrix.Of(x), View(y), View(factors)];
    private readonly int[]?[] _rows = Array.ConvertAll(
        [products.To, products.X, products.Y, null, products.X, products.Y, null],
        rows => rows?.Host
    );
    private readonly int _shares = team.Shares(
        products.Links / (products.LinksPerX ?? 1),
        (products.Terms.Length * products.Channels) + CostOfALink
    );
    private FusedLayer<T>? _layer;

    protected override Tensor Forward(bool keep)
    {
        Tensor result = Fresh.Empty(products.Rows, products.Blocks * products.Channels);
        (Matrix total, Matrix start) = (Matrix.Of(result), View(onto));
        Team.ForRows(total.Rows, total.Columns, (first, end) => Start(total, start, first, end - first));
        if (through is not null)
        {
            (_layer, _inputs[0]) = (new FusedLayer<T>(new Layer(through), Kept), Kept.Padded(_inputs[0]));
            _layer.PrepareForward();
        }

        LinkLoop<T>.Loop loop = LinkLoop<T>.For(new Key(products, null), products.Channels, Terms);
        var sums = new SharedSums<T>(total, _shares, Pool);
        ForLinks(
            (share, firstLink, endLink, layer) =>
            {
                Matrix[] matrices = [sums.For(share, _rows[0], firstLink, endLink), .. _inputs];
                foreach (
                    (int first, int end, Matrix rows, _) in layer?.Forward()
                        ?? [(firstLink, endLink, _inputs[0], default)]
                )
                {
                    matrices[1] = rows;
                    loop(first, end, matrices, _rows);
                }
            }
        );
        sums.AddUp(Team);
        return result;
    }

    public override IEnumerable<Tensor?> Backward(Tensor gradient, Func<int, Tensor> sumOf)
    {
        int given = 0;
        Matrix[] gradients = Array.ConvertAll([x, y, factors], input =>
            input is not null && given++ is var n && input.requires_grad ? Matrix.Of(sumOf(n)) : default
        );

        Tensor? dThrough = through is { requires_grad: true } ? Fresh.Zeros(through.Sizes()) : null;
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
            _layer?.PrepareBackward(Kept);
            Matrix dResult = Matrix.Of(gradient);
            SharedSums<T>[] sums =
            [
                .. gradients.Append(View(dThrough)).Select(each => new SharedSums<T>(each, _shares, Pool)),
            ];
            ForLinks(
                (share, firstLink, endLink, layer) =>
                {
                    Matrix dx = sums[0].For(share, products.LinksPerX is null ? _rows[1] : null, firstLink, endLink),
                        dy = sums[1].For(share, _rows[2], firstLink, endLink);
                    Matrix[] matrices = [dResult, .. _inputs, dx, dy, gradients[2]];
                    foreach (
                        (int first, int end, Matrix rows, Matrix dRows) in layer?.Backward(dx, sums[Inputs].For(share))
                            ?? [(firstLink, endLink, _inputs[0], dx)]
                    )
                    {
                        (matrices[1], matrices[1 + Inputs]) = (rows, dRows);
                        loop(first, end, matrices, _rows);
                    }
                }
            );
            Array.ForEach(sums, sum => sum.AddUp(Team));
        }

        return
        [
            .. new Tensor?[given],
            .. onto is null ? [] : new[] { gradient },
            .. through is null ? [] : new[] { dThrough },
        ];
    }

    private static Matrix View(Tensor? tensor) => tensor is null ? default : Matrix.Of(tensor);

    private static void Start(Matrix total, Matrix start, int first, int count)
    {
        if (start.Exists)
        {
            total.Slice(first, count).CopyFrom(start.Slice(first, count));
        }
        else
        {
            total.Slice(first, count).Clear();
        }
    }

    // The links that take one row of x in a run stay together.
    private void ForLinks(Action<int, int, int, LayerOnTheWay<T>?> body)
    {
        int run = products.LinksPerX ?? 1;
        Team.ForShares(_shares, products.Links / run, (share, first, end) =>
        {
            using var workspace = new Workspace(Pool);
            (first, end) = (run * first, run * end);
            body(share, first, end, _layer is null ? null : new(_layer, _inputs[0], _rows[1], (first, end), workspace));
        });
    }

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
