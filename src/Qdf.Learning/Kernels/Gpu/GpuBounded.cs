using Qdf.Learning.Kernels.Gpu.Code;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Gpu;

internal sealed class GpuBounded(GpuKernels owner, Tensor x) : GpuOperation(owner)
{
    // Each lane reads its whole row. Eight still write 32 bytes together, which is what a GPU's memory takes at once.
    private const int Lanes = 8;

    public override IEnumerable<Tensor?> Backward(Tensor gradient, Func<int, Tensor> sumOf) => [Launch(gradient)];

    protected override Tensor Result(bool keep) => Launch(gradient: null);

    private Tensor Launch(Tensor? gradient)
    {
        Tensor result = empty_like(x);
        var kernel = new BoundedKernel(Gpu.Floats(x), Gpu.Floats(gradient), Gpu.Floats(result), (int)x.size(1));
        Gpu.Launch(kernel, x.size(0), Lanes);
        return result;
    }
}
