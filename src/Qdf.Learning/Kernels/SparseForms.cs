using static TorchSharp.torch;

namespace Qdf.Learning.Kernels;

/// <summary>The sparse products that need no graph, by name.</summary>
internal static class SparseForms
{
    /// <summary>The rows at these places, added to <paramref name="onto"/>.</summary>
    public static Tensor Pick(this IKernels kernels, Tensor rows, BatchArray<int> places, Tensor? onto = null)
    {
        var picks = new SparseProducts(places.Length, places.Length, rows.Columns(), ProductTerm.Same) { X = places };
        return kernels.Products(picks, rows, onto: onto);
    }

    /// <summary>A matrix of <paramref name="count"/> rows, with each given row added at its place.</summary>
    public static Tensor SumInto(this IKernels kernels, Tensor rows, BatchArray<int> places, int count) =>
        kernels.Products(new(places.Length, count, rows.Columns(), ProductTerm.Same) { To = places }, rows);

    /// <summary>Products within each row.</summary>
    public static Tensor RowByRow(
        this IKernels kernels,
        ProductTerm[] terms,
        int channels,
        Tensor x,
        Tensor? y = null,
        Tensor? factors = null,
        Tensor? onto = null
    ) => kernels.Products(new((int)x.size(0), (int)x.size(0), channels, terms), x, y, factors, onto);

    public static Tensor Add(this IKernels kernels, Tensor x, Tensor y) =>
        kernels.RowByRow(ProductTerm.Same, y.Columns(), y, onto: x);

    /// <summary>Each row times its one factor. libtorch differentiates a broadcast over few columns slowly.</summary>
    public static Tensor Scaled(this IKernels kernels, Tensor rows, Tensor factors) =>
        kernels.RowByRow(ProductTerm.Weighted, rows.Columns(), rows, factors: factors);

    /// <summary>Of rows that are each one vector.</summary>
    public static Tensor SquaredLengths(this IKernels kernels, Tensor vectors) =>
        kernels.RowByRow(ProductTerm.Dot, 1, vectors, vectors);
}
