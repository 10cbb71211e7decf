using System.Runtime.InteropServices;
using Qdf.Chemistry;
using static TorchSharp.torch;

namespace Qdf.Learning.Runtime;

/// <summary>Loads libtorch on first use.</summary>
internal static class TorchRuntime
{
    private static readonly Lock Gate = new();
    private static bool s_loaded;

    [ThreadStatic]
    private static int s_threads;

    // torch_cuda comes in parts that the build joins, so it may be the one that is missing.
    public static bool HasCudaBackend => File.Exists(NativeFile("c10_cuda")) || File.Exists(NativeFile("torch_cuda"));

    /// <summary>
    /// TorchSharp's own loader names the wrong cause, cannot be retried, and crashes on a missing file, so this goes
    /// first.
    /// </summary>
    public static void Load()
    {
        lock (Gate)
        {
            if (s_loaded)
            {
                return;
            }

            LoadLibraries("c10", "torch_cpu", "torch", "LibTorchSharp");
            InitializeDeviceType(TorchSharp.DeviceType.CPU);

            // glibc hands freed memory back to the system above twice the largest block that it has seen freed, and
            // each batch would then fault its pages in again. One untouched block of 30 MB raises that limit.
            empty(30 << 20, ScalarType.Byte).Dispose();
            s_loaded = true;
        }
    }

    public static void LoadLibraries(params string[] names)
    {
        string[] files = Array.ConvertAll(names, NativeFile);
        if (Array.Find(files, file => !File.Exists(file)) is { } missing)
        {
            const string Cause =
                "This native library is missing. Build or install the module again, for this platform.";
            throw new QdfException(LearningErrors.TorchUnavailable, Cause, new(missing));
        }

        Array.ForEach(files, LoadFile);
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

    private static string NativeFile(string name) =>
        Path.Combine(
            Path.GetDirectoryName(typeof(Tensor).Assembly.Location)!,
            OperatingSystem.IsWindows() ? $"{name}.dll"
                : OperatingSystem.IsMacOS() ? $"lib{name}.dylib"
                : $"lib{name}.so"
        );

    private static void LoadFile(string file)
    {
        try
        {
            NativeLibrary.Load(file);
        }
        catch (Exception problem) when (problem is DllNotFoundException or BadImageFormatException)
        {
            string hint = OperatingSystem.IsWindows()
                ? " It needs the Microsoft Visual C++ 2015-2022 runtime for x64."
                : "";
            throw new QdfException(
                LearningErrors.TorchUnavailable,
                $"This native library does not load. {problem.Message.Trim()}{hint}",
                new(file),
                problem
            );
        }
    }
}
