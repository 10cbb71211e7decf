using System.Runtime.InteropServices;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>
/// New memory for the kernels. On Linux a large block asks for huge pages: a fault for every 4 KB took a third of the
/// time of 10,000 atoms.
/// </summary>
internal static unsafe partial class Fresh
{
    private const int SmallestFloats = 1 << 19;
    private const int HugePages = 14;

    public static Tensor Empty(params long[] shape)
    {
        Tensor tensor = empty(shape);
        if (shape.Aggregate(1L, (count, size) => count * size) >= SmallestFloats && Matrix.Of(tensor) is var memory)
        {
            Advise(memory.Data, memory.Length);
        }

        return tensor;
    }

    public static Tensor Zeros(params long[] shape)
    {
        Tensor tensor = Empty(shape);
        Matrix.Of(tensor).Clear();
        return tensor;
    }

    public static float[] Pinned(int length)
    {
        float[] buffer = GC.AllocateUninitializedArray<float>(length, pinned: true);
        fixed (float* data = buffer)
        {
            Advise(data, length);
        }

        return buffer;
    }

    // It is only advice, so a refusal changes nothing.
    private static void Advise(float* data, int length)
    {
        if (length >= SmallestFloats && OperatingSystem.IsLinux())
        {
            nint start = (nint)data & -Environment.SystemPageSize;
            _ = madvise(start, (nint)(data + length) - start, HugePages);
        }
    }

    [LibraryImport("libc")]
    private static partial int madvise(nint start, nint bytes, int advice);
}
