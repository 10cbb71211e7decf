using Qdf.Learning.Fields;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels;

/// <summary>
/// The seam between the models and their hot loops. Tensors go in and out, and TorchSharp differentiates through them.
/// <see cref="TensorKernels"/> defines the results and runs on any device; the fused kernels give the same, one set
/// on a CPU and one on a GPU.
/// </summary>
internal interface IKernels
{
    /// <summary>Whether it reads a batch's arrays where they are, and so needs no <see cref="Packet"/>.</summary>
    bool ReadsHostArrays => false;

    /// <summary>The threads that share an operation, and also the search for neighbours.</summary>
    ThreadTeam Team => ThreadTeam.Alone;

    /// <summary>
    /// F[point, type]: the basis functions of all atoms, summed by type. The sets' points are laid end to end.
    /// </summary>
    /// <param name="mean">A constant to take from every row.</param>
    Tensor Basis(OrbitalBasis basis, IReadOnlyList<PointSet> sets, Tensor zeta, Tensor? mean = null);

    /// <summary>
    /// Applies the layers in turn to every row. Group g is the rows from groups[g] up to groups[g + 1].
    /// </summary>
    Tensor Layers(Tensor x, IReadOnlyList<Layer> layers, int[]? groups = null);

    /// <summary>x / √(1 + mean x²) for each row, whose root mean square then stays below 1.</summary>
    Tensor Bounded(Tensor x);

    /// <summary>XᵀX for each group of rows.</summary>
    Tensor Gram(Tensor x, int[] groups);

    /// <summary>
    /// The product of a sparse matrix and x, added to <paramref name="onto"/>. It pools rows or spreads them.
    /// </summary>
    Tensor Combine(SparseRows matrix, Tensor x, Tensor? onto = null);

    /// <summary>
    /// [slots, 16]: the shells of each distance, times its weight, summed into its slot. Both inputs are columns.
    /// </summary>
    /// <param name="slots">For each distance. Null gives each a row of its own.</param>
    Tensor Shells(GaussianShells shells, Tensor distances, Tensor weights, BatchArray<int>? slots, int slotCount);

    /// <summary>The sums that <paramref name="products"/> describes, added to <paramref name="onto"/>.</summary>
    /// <param name="through">
    /// A weight W, to take Wx in place of x without keeping it. The links must then take x's rows in order.
    /// </param>
    Tensor Products(
        SparseProducts products,
        Tensor x,
        Tensor? y = null,
        Tensor? factors = null,
        Tensor? onto = null,
        Tensor? through = null
    );

    /// <summary>
    /// [points, 1]: the sum of a molecule's <see cref="Lobe"/>s, which are the rows from starts[m] up to starts[m + 1].
    /// </summary>
    Tensor Lobes(Tensor lobes, int[] starts, PointCloud points);

    /// <summary>
    /// Runs operations that may be differentiated as one. What they make must meet only the operations above, and
    /// <c>view</c>, before it is returned: no gradient would pass any other operation, so the fused kernels
    /// refuse one.
    /// </summary>
    Tensor[] AsOne(Func<Tensor[]> operations) => operations();

    /// <summary>One optimiser step, in place.</summary>
    void Update(IReadOnlyList<WeightUpdate> updates, UpdateRule rule);
}
