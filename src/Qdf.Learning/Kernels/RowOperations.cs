using static TorchSharp.torch;

namespace Qdf.Learning.Kernels;

/// <summary>
/// index_select and index_add for matrices, spelled so that they also run on libtorch's meta device. The tests train on
/// that device to prove, without a GPU, that no tensor is left on the CPU and that a step reads nothing back.
/// </summary>
internal static class RowOperations
{
    public static Tensor Rows(this Tensor matrix, Tensor index) => matrix.gather(0, Widened(index, matrix));

    /// <summary>
    /// A copy of the matrix with each of <paramref name="rows"/> added to the row that <paramref name="index"/> names.
    /// </summary>
    public static Tensor AddRows(this Tensor matrix, Tensor index, Tensor rows) =>
        matrix.scatter_add(0, Widened(index, matrix), rows);

    /// <summary>For index lists on a GPU, like the next.</summary>
    public static Tensor At(this Tensor list, Tensor places) => list.index_select(0, places);

    /// <summary>From each row's group, rising: where each group starts, and where the last one ends.</summary>
    public static Tensor GroupStarts(this Tensor groups, int count) =>
        searchsorted(groups, arange(count + 1, ScalarType.Int64, groups.device));

    private static Tensor Widened(Tensor index, Tensor matrix) =>
        index.as_strided([index.size(0), matrix.size(1)], [1, 0], index.storage_offset());
}
