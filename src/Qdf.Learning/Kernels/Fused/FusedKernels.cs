using System.Runtime.Intrinsics;
using Qdf.Learning.Fields;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

internal static class FusedKernels
{
    /// <summary>The widest vectors that this processor runs at full speed.</summary>
    public static int VectorBits =>
        Vector512.IsHardwareAccelerated ? 512
        : Vector256.IsHardwareAccelerated ? 256
        : 128;

    public static string Instructions =>
        VectorBits switch
        {
            512 => "AVX-512",
            256 => "AVX2",
            _ => System.Runtime.Intrinsics.Arm.AdvSimd.IsSupported ? "NEON" : "SSE",
        };

    public static IKernels Create(ThreadTeam team, int vectorBits) =>
        vectorBits switch
        {
            512 => new FusedKernels<Lanes512>(team),
            256 => new FusedKernels<Lanes256>(team),
            _ => new FusedKernels<Lanes128>(team),
        };
}

/// <summary>The seam as threaded vector kernels that work on the memory of CPU tensors.</summary>
internal sealed class FusedKernels<T>(ThreadTeam team) : IKernels
    where T : struct, ILanes<T>
{
    private readonly BufferPool _pool = new();

    public bool ReadsHostArrays => true;

    public ThreadTeam Team => team;

    public Tensor Basis(OrbitalBasis basis, IReadOnlyList<PointSet> sets, Tensor zeta, Tensor? mean = null)
    {
        zeta = zeta.Packed();
        return new BasisOperation<T>(team, _pool, basis, sets, zeta, mean?.Packed()).Run([zeta], (kernels, inputs) =>
            kernels.Basis(basis, sets, inputs[0], mean)
        );
    }

    public Tensor Layers(Tensor x, IReadOnlyList<Layer> layers, int[]? groups = null)
    {
        IEnumerable<Tensor> weights = layers.SelectMany(layer => new[] { layer.Weight, layer.Bias }).OfType<Tensor>();
        Tensor[] packed = [x.Packed(), .. weights.Select(TensorMemory.Packed)];
        return new LayersOperation<T>(team, _pool, packed[0], Over(packed), groups).Run(packed, (kernels, inputs) =>
            kernels.Layers(inputs[0], Over(inputs), groups)
        );

        // The same layers with the weights and biases that follow x.
        Layer[] Over(Tensor[] inputs)
        {
            int next = 1;
            return
            [
                .. layers.Select(layer =>
                    layer with
                    {
                        Weight = inputs[next++],
                        Bias = layer.Bias is null ? null : inputs[next++],
                    }
                ),
            ];
        }
    }

    public Tensor Bounded(Tensor x)
    {
        x = x.Packed();
        return new BoundedOperation<T>(team, _pool, x).Run([x], (kernels, inputs) => kernels.Bounded(inputs[0]));
    }

    public Tensor Gram(Tensor x, int[] groups)
    {
        x = x.Packed();
        return new GramOperation<T>(team, _pool, x, groups).Run([x], (kernels, inputs) =>
            kernels.Gram(inputs[0], groups)
        );
    }

    public Tensor Combine(SparseRows matrix, Tensor x, Tensor? onto = null)
    {
        (x, onto) = (x.Packed(), onto?.Packed());
        return new CombineOperation<T>(team, _pool, matrix, x, onto).Run([x, onto], (kernels, inputs) =>
            kernels.Combine(matrix, inputs[0], inputs[1])
        );
    }

    public Tensor Shells(GaussianShells shells, Tensor distances, Tensor weights, BatchArray<int>? slots, int slotCount)
    {
        (distances, weights) = (distances.Packed(), weights.Packed());
        return new ShellsOperation<T>(team, _pool, shells, distances, weights, slots?.Host, slotCount).Run(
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
        return new ProductsOperation<T>(team, _pool, products, given[0]!, given[1], given[2], given[3], given[4]).Run(
            given,
            (kernels, inputs) => kernels.Products(products, inputs[0], inputs[1], inputs[2], inputs[3], inputs[4])
        );
    }

    public Tensor Lobes(Tensor lobes, int[] starts, PointCloud points)
    {
        lobes = lobes.Packed();
        return new LobesOperation<T>(team, _pool, lobes, starts, points).Run([lobes], (kernels, inputs) =>
            kernels.Lobes(inputs[0], starts, points)
        );
    }

    public Tensor[] AsOne(Func<Tensor[]> operations) => Tape.Of(operations);

    public void Update(IReadOnlyList<WeightUpdate> updates, UpdateRule rule) =>
        FusedOptimizer<T>.Update(updates, rule, team, _pool);
}
