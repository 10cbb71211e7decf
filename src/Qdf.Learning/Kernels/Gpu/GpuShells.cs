using Qdf.Learning.Kernels.Gpu.Code;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Gpu;

internal sealed class GpuShells(
    GpuKernels owner,
    GaussianShells shells,
    Tensor distances,
    Tensor weights,
    BatchArray<int>? slots,
    int slotCount
) : GpuOperation(owner)
{
    private const int Count = GaussianShells.Count;

    private ShellRows _rows;

    public override IEnumerable<Tensor?> Backward(Tensor gradient, Func<int, Tensor> sumOf)
    {
        (Tensor byDistance, Tensor byWeight) = (empty_like(distances), empty_like(weights));
        Gpu.Launch(
            new ShellSlopesKernel(_rows, Gpu.Floats(gradient), Gpu.Floats(byDistance), Gpu.Floats(byWeight)),
            distances.size(0)
        );
        return [distances.requires_grad ? byDistance : null, weights.requires_grad ? byWeight : null];
    }

    protected override Tensor Result(bool keep)
    {
        float first = (float)shells.First,
            spacing = (float)((shells.Last - shells.First) / (Count - 1));
        _rows = new(
            Gpu.Floats(distances),
            Gpu.Floats(weights),
            Gpu.Read(slots),
            Count,
            first,
            spacing,
            shells.Sharpness
        );
        Tensor sums = slots is null
            ? empty(slotCount, Count, device: Gpu.Device)
            : zeros(slotCount, Count, device: Gpu.Device);
        Gpu.Launch(new ShellsKernel(_rows, Gpu.Floats(sums)), distances.size(0), Count);
        return sums;
    }
}
