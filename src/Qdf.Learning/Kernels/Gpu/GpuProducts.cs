using Qdf.Learning.Kernels.Gpu.Code;
using static Qdf.Learning.Kernels.Gpu.TermTables;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Gpu;

/// <summary>
/// Sums of products along links, with no row gathered or kept. Wx is made for one piece of the links at a time, and
/// again in the backward pass.
/// </summary>
internal sealed class GpuProducts(
    GpuKernels owner,
    SparseProducts products,
    Tensor x,
    Tensor? y,
    Tensor? factors,
    Tensor? onto,
    Tensor? through
) : GpuOperation(owner)
{
    // The lanes of a link all add to the same factors. Eight still read 32 bytes together.
    private const int FactorLanes = 8;

    private readonly Piece[] _pieces = through is null
        ? [new Piece(0, products.Links, 0, (int)x.size(0))]
        : [.. Pieces(products, (int)x.size(0), Math.Max(1, owner.PieceFloats / (int)through.size(0)))];

    // These two are in the order of TermTables.
    private readonly Indices[] _rows = new Indices[4];
    private readonly Operand[] _operands = new Operand[4];

    public override IEnumerable<Tensor?> Backward(Tensor gradient, Func<int, Tensor> sumOf)
    {
        int factorsAt = y is null ? 1 : 2;
        Tensor? dThrough = through is { requires_grad: true } ? zeros_like(through) : null;
        _operands[Sums] = Operand(Sums, gradient);
        foreach (Piece piece in _pieces)
        {
            using Tensor? product = TakeX(piece);
            if (y is { requires_grad: true })
            {
                AddSlopes(Y, Operand(Y, sumOf(1)), piece);
            }

            if (factors is { requires_grad: true })
            {
                AddSlopes(Factors, Operand(Factors, sumOf(factorsAt)), piece);
            }

            if (product is null && x.requires_grad)
            {
                AddSlopes(X, Operand(X, sumOf(0)), piece);
            }
            else if (product is not null && (x.requires_grad || dThrough is not null))
            {
                AddSlopes(X, Operand(X, product.zero_(), piece.FirstRow), piece);
                dThrough?.addmm_(product.t(), piece.Of(x));
                (x.requires_grad ? piece.Of(sumOf(0)) : null)?.addmm_(product, through!);
            }
        }

        return
        [
            .. new Tensor?[factors is null ? factorsAt : factorsAt + 1],
            .. onto is null ? [] : new[] { onto.requires_grad ? gradient : null },
            .. through is null ? [] : new[] { dThrough },
        ];
    }

    protected override Tensor Result(bool keep)
    {
        (_rows[Sums], _rows[X], _rows[Y]) = (Gpu.Read(products.To), Gpu.Read(products.X), Gpu.Read(products.Y));
        (_operands[Y], _operands[Factors]) = (Operand(Y, y), Operand(Factors, factors));
        long[] shape = [products.Rows, products.Blocks * products.Channels];
        Tensor result = products.To is null
            ? empty(shape, device: Gpu.Device)
            : onto?.clone() ?? zeros(shape, device: Gpu.Device);
        foreach (Piece piece in _pieces)
        {
            using Tensor? product = TakeX(piece);
            ProductsKernel kernel = Kernel(Sums, Operand(Sums, result), Gpu.Floats(onto), piece);
            Gpu.Launch(kernel, piece.Links, products.Channels);
        }

        return result;
    }

    private static IEnumerable<Piece> Pieces(SparseProducts products, int rows, int mostRows)
    {
        int? linksPerRow = products.X is null ? 1 : products.LinksPerX;
        for (int first = 0, link = 0; first < rows; first += mostRows)
        {
            int end = Math.Min(rows, first + mostRows),
                firstLink = link;
            link = Math.Min(products.Links, (linksPerRow * end) ?? EndOfLinks(products.X!.Host, link, first, end));
            yield return new Piece(firstLink, link - firstLink, first, end - first);
        }
    }

    private static int EndOfLinks(int[] rows, int link, int firstRow, int endRow)
    {
        for (; link < rows.Length && rows[link] < endRow; link++)
        {
            if (rows[link] < firstRow)
            {
                throw new InvalidOperationException("The links must take the rows of x in order.");
            }
        }

        return link;
    }

    // Makes x, or this piece of Wx, the operand. The caller frees the latter.
    private Tensor? TakeX(Piece piece)
    {
        Tensor? product = through is null ? null : piece.Of(x).mm(through.t());
        _operands[X] = Operand(X, product ?? x, piece.FirstRow);
        return product;
    }

    private void AddSlopes(int matrix, Operand sums, Piece piece)
    {
        ProductsKernel kernel = Kernel(matrix, sums, sums.Values, piece);
        if (matrix == Factors)
        {
            Gpu.Launch(new FactorSlopesKernel(kernel), piece.Links, Math.Min(products.Channels, FactorLanes));
        }
        else
        {
            Gpu.Launch(kernel, piece.Links, products.Channels);
        }
    }

    private ProductsKernel Kernel(int matrix, Operand target, Floats start, Piece piece)
    {
        int[] terms = TermTables.Of(products.Terms, matrix);
        return new ProductsKernel(
            target,
            _operands[Source(matrix, 0)],
            _operands[Source(matrix, 1)],
            _operands[Source(matrix, 2)],
            start,
            Gpu.Constant(terms),
            TermCount: terms.Length / 4,
            piece.FirstLink,
            products.Channels,
            Shares: target.Rows.Exists ? 1 : 0
        );
    }

    // The address is where row 0 would be, for a tensor that starts at a later one.
    private Operand Operand(int matrix, Tensor? values, int firstRow = 0)
    {
        int width = (int)(values?.size(-1) ?? 0);
        var start = new Floats(Gpu.Floats(values).Address - ((long)firstRow * width * sizeof(float)));
        return new Operand(start, _rows[matrix], width, matrix == Factors ? 1 : products.Channels);
    }

    /// <summary>Some links in a row, and the rows of x that they take.</summary>
    private readonly record struct Piece(int FirstLink, int Links, int FirstRow, int Rows)
    {
        public Tensor Of(Tensor matrix) => matrix.narrow(0, FirstRow, Rows);
    }
}
