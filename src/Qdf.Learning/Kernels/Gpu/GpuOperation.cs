using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Gpu;

/// <summary>An operation of kernels and libtorch's matrix products.</summary>
internal abstract class GpuOperation(GpuKernels owner) : TapedOperation
{
    protected Launcher Gpu { get; } = owner.Launcher;

    public sealed override bool Postpones(Exception failure)
    {
        owner.Postpone(failure);
        return true;
    }

    protected sealed override Tensor Forward(bool keep)
    {
        owner.ThrowPostponed();
        using var noGradient = no_grad();
        return Result(keep);
    }

    /// <summary>
    /// The backward pass runs on another thread, which has no <see cref="Packet"/> open, so all arrays are taken here.
    /// </summary>
    protected abstract Tensor Result(bool keep);
}
