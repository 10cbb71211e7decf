using System.Runtime.ExceptionServices;
using Qdf.Learning.Fields;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Gpu;

/// <summary>
/// The seam as GPU kernels, for one trainer or predictor. Dense matrix products stay with libtorch, and so does what
/// only the paper's presets and the fitting of densities need, which no <see cref="AsOne"/> holds.
/// </summary>
internal sealed class GpuKernels(Launcher launcher) : IKernels
{
    private readonly TensorKernels _plain = new();
    private Exception? _postponed;

    public Launcher Launcher => launcher;

    /// <summary>The most numbers that a piece of Wx holds. Its 32 MB fit the cache of a large GPU.</summary>
    public int PieceFloats { get; init; } = 1 << 23;

    public Tensor Basis(OrbitalBasis basis, IReadOnlyList<PointSet> sets, Tensor zeta, Tensor? mean = null) =>
        Basis(BasisEntries.Of(basis, sets), zeta, mean);

    public Tensor Basis(BasisEntries entries, Tensor zeta, Tensor? mean)
    {
        zeta = zeta.Packed();
        return GpuBasis.Takes(entries.Basis)
            ? new GpuBasis(this, entries, zeta, mean).Run([zeta], (_, inputs) =>
                TensorKernels.Basis(entries, inputs[0], mean)
            )
            : TensorKernels.Basis(entries, zeta, mean);
    }

    public Tensor Layers(Tensor x, IReadOnlyList<Layer> layers, int[]? groups = null)
    {
        Tensor Next(Tensor h, Layer layer)
        {
            Tensor next = Layer(h.Packed(), layer with { Weight = layer.Weight.Packed(), Bias = layer.Bias?.Packed() });
            if (!next.requires_grad && !ReferenceEquals(h, x))
            {
                h.Dispose();
            }

            return next;
        }

        return layers.All(layer => layer.Weight.dim() == 2)
            ? AsOne(() => [layers.Aggregate(x, Next)])[0]
            : _plain.Layers(x, layers, groups);
    }

    public Tensor Bounded(Tensor x)
    {
        x = x.Packed();
        return new GpuBounded(this, x).Run([x], (kernels, inputs) => kernels.Bounded(inputs[0]));
    }

    public Tensor Gram(Tensor x, int[] groups) => _plain.Gram(x, groups);

    // Each entry of the matrix is a link.
    public Tensor Combine(SparseRows matrix, Tensor x, Tensor? onto = null)
    {
        int entries = matrix.Columns.Length;
        Tensor? factors = matrix.IsUnweighted ? null : matrix.Values.ToTensor(x.device, entries, 1);
        ProductTerm[] terms = factors is null ? ProductTerm.Same : ProductTerm.Weighted;
        var products = new SparseProducts(entries, matrix.Rows, (int)x.size(1), terms)
        {
            To = matrix.RowOfEachEntry,
            X = matrix.TakesRowsInOrder ? null : matrix.Columns,
        };
        return Products(products, x, factors: factors, onto: onto);
    }

    public Tensor Shells(GaussianShells shells, Tensor distances, Tensor weights, BatchArray<int>? slots, int slotCount)
    {
        (distances, weights) = (distances.Packed(), weights.Packed());
        return new GpuShells(this, shells, distances, weights, slots, slotCount).Run(
            [distances, weights],
            (kernels, inputs) => kernels.Shells(shells, inputs[0], inputs[1], slots, slotCount)
        );
    }

    public Tensor Products(
        SparseProducts products,
        Tensor x,
        Tensor? y = null,
        Tensor? factors = null,
        Tensor? onto = null,
        Tensor? through = null
    )
    {
        Tensor?[] given = Array.ConvertAll([x, y, factors, onto, through], tensor => tensor?.Packed());
        return new GpuProducts(this, products, given[0]!, given[1], given[2], given[3], given[4]).Run(
            given,
            (kernels, inputs) => kernels.Products(products, inputs[0], inputs[1], inputs[2], inputs[3], inputs[4])
        );
    }

    public Tensor Lobes(Tensor lobes, int[] starts, PointCloud points) => _plain.Lobes(lobes, starts, points);

    public Tensor[] AsOne(Func<Tensor[]> operations) => Tape.Of(operations);

    public void Update(IReadOnlyList<WeightUpdate> updates, UpdateRule rule)
    {
        ThrowPostponed();
        GpuOptimizer.Update(updates, rule, launcher);
    }

    /// <summary>
    /// Keeps the failure of a backward pass for the next call, since every gradient goes on to a kernel: to become
    /// forces, or to the optimiser.
    /// </summary>
    public void Postpone(Exception failure) => Interlocked.CompareExchange(ref _postponed, failure, null);

    public void ThrowPostponed()
    {
        if (Interlocked.Exchange(ref _postponed, null) is { } failure)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }

    private Tensor Layer(Tensor x, Layer layer) =>
        new GpuLayer(this, x, layer).Run([x, layer.Weight, layer.Bias], (kernels, inputs) =>
            kernels.Layers(inputs[0], [layer with { Weight = inputs[1], Bias = inputs[2] }])
        );
}
