using System.Globalization;
using System.Runtime.InteropServices;
using Qdf.Chemistry;
using static TorchSharp.torch;

namespace Qdf.Learning.Runtime;

/// <summary>Loads libtorch on first use and finds devices.</summary>
internal static class TorchRuntime
{
    private static readonly Lock Gate = new();
    private static bool s_loaded;

    [ThreadStatic]
    private static int s_threads;

    public static bool HasCudaBackend => File.Exists(NativeFile("torch_cuda"));

    public static int CudaDevices
    {
        get
        {
            Load();
            return HasCudaBackend && cuda.is_available() ? cuda.device_count() : 0;
        }
    }

    /// <summary>TorchSharp's own loader names the wrong cause, cannot be retried, and crashes on a missing file, so this goes first.</summary>
    public static void Load()
    {
        lock (Gate)
        {
            if (s_loaded)
            {
                return;
            }

            string[] files = [NativeFile("c10"), NativeFile("torch_cpu"), NativeFile("torch"), NativeFile("LibTorchSharp")];
            if (Array.Find(files, file => !File.Exists(file)) is { } missing)
            {
                throw new QdfException(LearningErrors.TorchUnavailable, "This native library is missing. Build or install the module again, for this platform.", new(missing));
            }

            Array.ForEach(files, LoadFile);
            InitializeDeviceType(TorchSharp.DeviceType.CPU);

            // glibc hands freed memory back to the system above twice the largest block that it has seen freed, and each
            // batch would then fault its pages in again. One untouched block of 30 MB raises that limit.
            empty(30 << 20, ScalarType.Byte).Dispose();
            s_loaded = true;
        }
    }

    public static Device FindDevice(string name)
    {
        int gpus = CudaDevices;
        name = name.ToLowerInvariant();
        if (name == "cpu" || (name == "auto" && gpus == 0))
        {
            return CPU;
        }

        int index = 0;
        if (name is not ("auto" or "cuda") && !(name.StartsWith("cuda:", StringComparison.Ordinal) && int.TryParse(name[5..], NumberStyles.None, CultureInfo.InvariantCulture, out index)))
        {
            throw new QdfException(LearningErrors.DeviceNotFound, $"'{name}' is not a device. Use auto, cpu, cuda or cuda:n.");
        }

        return index < gpus ? new Device(TorchSharp.DeviceType.CUDA, index) : throw new QdfException(LearningErrors.DeviceNotFound, (HasCudaBackend, gpus) switch
        {
            (false, _) => $"Device '{name}' needs the CUDA build of the module, and this is the CPU build. On Linux or Windows with an NVIDIA GPU, "
                + "install the NVIDIA driver and build with './build.ps1 -Backend Cuda'; or use -Device cpu.",
            (_, 0) => $"Device '{name}' was not found: CUDA sees no GPU. Install an NVIDIA driver for CUDA 12.8 or later and check CUDA_VISIBLE_DEVICES; or use -Device cpu.",
            _ => $"Device '{name}' was not found: the GPUs here are cuda:0 to cuda:{gpus - 1}.",
        });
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

    private static string NativeFile(string name) => Path.Combine(
        Path.GetDirectoryName(typeof(Tensor).Assembly.Location)!,
        OperatingSystem.IsWindows() ? $"{name}.dll" : OperatingSystem.IsMacOS() ? $"lib{name}.dylib" : $"lib{name}.so");

    private static void LoadFile(string file)
    {
        try
        {
            NativeLibrary.Load(file);
        }
        catch (Exception problem) when (problem is DllNotFoundException or BadImageFormatException)
        {
            throw new QdfException(LearningErrors.TorchUnavailable, $"This native library does not load. {problem.Message}", new(file), problem);
        }
    }
}
