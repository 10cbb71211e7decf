using Qdf.Chemistry;
using static TorchSharp.torch;

namespace Qdf.Learning.Runtime;

/// <summary>Loads libtorch on first use. The build switches TorchSharp's own loader off.</summary>
internal static class TorchRuntime
{
    private static readonly Lock Gate = new();
    private static Libtorch? s_begun;
    private static bool s_loaded;

    [ThreadStatic]
    private static int s_threads;

    /// <summary>Once one library of a folder is in the process, those of another would crash beside it.</summary>
    public static Libtorch Libraries => s_begun ?? Libtorch.Chosen();

    /// <summary>Null until it is loaded, like <see cref="CudaFault"/>.</summary>
    public static Version? Version { get; private set; }

    /// <summary>Why CUDA's libraries did not load, if there are some.</summary>
    public static string? CudaFault { get; private set; }

    public static void Load()
    {
        lock (Gate)
        {
            if (s_loaded)
            {
                return;
            }

            Libtorch libraries = Libraries;
            libraries.RequireFittingPyTorch();
            libraries.Check("torch_cpu");
            libraries.Load("c10");
            s_begun = libraries;
            Version = libraries.RequireFittingVersion(libraries.Load("torch_cpu"));

            // Elsewhere the binding does without this empty library, which would bring CUDA's along.
            if (OperatingSystem.IsMacOS())
            {
                libraries.Load("torch");
            }

            Libtorch.LoadBinding();
            CudaFault = libraries.HasCuda ? LoadCuda(libraries) : null;

            // glibc hands freed memory back to the system above twice the largest block that it has seen freed, and
            // each batch would then fault its pages in again. One untouched block of 30 MB raises that limit.
            empty(30 << 20, ScalarType.Byte).Dispose();
            s_loaded = true;
        }
    }

    /// <summary>libtorch keeps its thread count per calling thread.</summary>
    public static void UseThreads(int count)
    {
        if (s_threads != count)
        {
            // Reading first runs libtorch's lazy per-thread setup, which would otherwise overwrite the count later.
            _ = get_num_threads();
            set_num_threads(count);
            s_threads = count;
        }
    }

    // This starts no GPU. It cannot wait until one is wanted: libtorch looks for its CUDA half only once, in
    // the first backward pass at the latest.
    private static string? LoadCuda(Libtorch libraries)
    {
        try
        {
            libraries.Load("c10_cuda");
            libraries.Load("torch_cuda");
            return null;
        }
        catch (QdfException problem)
        {
            return Gpus.Cause(problem);
        }
    }
}
