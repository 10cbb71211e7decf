using System.Runtime.InteropServices;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels;

/// <summary>
/// Where a tensor's numbers lie, on any device. It asks libtorch itself, since TorchSharp's way costs more than a small
/// kernel does, and gives an address only on the CPU.
/// </summary>
internal static partial class TensorMemory
{
    /// <summary>The tensor itself if it is contiguous, since a tape knows its inputs by their identity.</summary>
    public static Tensor Packed(this Tensor tensor) => IsContiguous(tensor.Handle) ? tensor : tensor.contiguous();

    /// <summary>Of a contiguous tensor's first number, in its device's memory. 0 if it has none.</summary>
    public static long Address(this Tensor tensor) =>
        IsContiguous(tensor.Handle)
            ? THSTensor_data(tensor.Handle)
            : throw new InvalidOperationException("A kernel was given a tensor that is not contiguous.");

    public static long Count(this Tensor tensor) => THSTensor_numel(tensor.Handle);

    /// <summary>The last dimension.</summary>
    public static int Columns(this Tensor tensor) => (int)THSTensor_size(tensor.Handle, -1);

    public static long[] Sizes(this Tensor tensor)
    {
        long[] sizes = new long[THSTensor_ndimension(tensor.Handle)];
        for (int n = 0; n < sizes.Length; n++)
        {
            sizes[n] = THSTensor_size(tensor.Handle, n);
        }

        return sizes;
    }

    [LibraryImport("LibTorchSharp")]
    private static partial nint THSTensor_data(nint tensor);

    [LibraryImport("LibTorchSharp", EntryPoint = "THSTensor_is_contiguous")]
    [return: MarshalAs(UnmanagedType.U1)]
    private static partial bool IsContiguous(nint tensor);

    [LibraryImport("LibTorchSharp")]
    private static partial long THSTensor_numel(nint tensor);

    [LibraryImport("LibTorchSharp")]
    private static partial long THSTensor_ndimension(nint tensor);

    [LibraryImport("LibTorchSharp")]
    private static partial long THSTensor_size(nint tensor, long dimension);
}
