using System.Runtime.InteropServices;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels;

/// <summary>Where a tensor's numbers lie, on any device.</summary>
internal static partial class TensorMemory
{
    /// <summary>The tensor itself if it is contiguous, since a tape knows its inputs by their identity.</summary>
    public static Tensor Packed(this Tensor tensor) => tensor.is_contiguous() ? tensor : tensor.contiguous();

    /// <summary>Of a contiguous tensor's first number, in its device's memory. 0 if it has none.</summary>
    public static long Address(this Tensor tensor) =>
        tensor.is_contiguous()
            ? THSTensor_data(tensor.Handle)
            : throw new InvalidOperationException("A kernel was given a tensor that is not contiguous.");

    // TorchSharp offers this only for the CPU.
    [LibraryImport("LibTorchSharp")]
    private static partial nint THSTensor_data(nint tensor);
}
