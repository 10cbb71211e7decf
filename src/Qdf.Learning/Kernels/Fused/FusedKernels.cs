using System.Runtime.Intrinsics;
using Qdf.Learning.Fields;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

internal static class FusedKernels
{
    /// <summary>The widest vectors that this processor runs at full speed.</summary>
    public static int VectorBits => Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    public static string Instructions => VectorBits switch
    {
        512 => "AVX-512",
        256 => "AVX2",
        _ => System.Runtime.Intrinsics.Arm.AdvSimd.IsSupported ? "NEON" : "SSE",
    };

    public static IKernels Create(ThreadTeam team, int vectorBits) => vectorBits switch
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

    public Tensor Basis(OrbitalBasis basis, IReadOnlyList<PointSet> sets, Tensor zeta)
    {
        zeta = Packed(zeta);
        return new BasisOperation<T>(team, _pool, basis, sets, zeta).Run(zeta);
    }

    public Tensor Layers(Tensor x, IReadOnlyList<Layer> layers, int[]? groups = null)
    {
        x = Packed(x);
        layers = [.. layers.Select(layer => layer with { Weight = Packed(layer.Weight), Bias = layer.Bias is null ? null : Packed(layer.Bias) })];
        return new LayersOperation<T>(team, _pool, x, layers, groups).Run([x, .. layers.SelectMany(layer => new[] { layer.Weight, layer.Bias }).OfType<Tensor>()]);
    }

    public Tensor Gram(Tensor x, int[] groups)
    {
        x = Packed(x);
        return new GramOperation<T>(team, _pool, x, groups).Run(x);
    }

    public Tensor Combine(SparseRows matrix, Tensor x, Tensor? onto = null)
    {
        (x, onto) = (Packed(x), onto is null ? null : Packed(onto));
        return new CombineOperation<T>(team, _pool, matrix, x, onto).Run(onto is null ? [x] : [x, onto]);
    }

    public void Update(IReadOnlyList<WeightUpdate> weights, UpdateRule rule) => FusedOptimizer<T>.Update(weights, rule, team, _pool);

    private static Tensor Packed(Tensor tensor) => tensor.is_contiguous() ? tensor : tensor.contiguous();
}
