using System.Globalization;
using System.Runtime.InteropServices;
using Qdf.Chemistry;
using static TorchSharp.torch;

namespace Qdf.Learning.Runtime;

/// <summary>What CUDA offers this process, and which device a name stands for.</summary>
/// <param name="Count">Of the GPUs that can be used.</param>
/// <param name="Fault">Why none can, if that is not simply for want of one.</param>
internal sealed record Gpus(bool IsCudaBuild, int Count, string? Fault = null)
{
    private static readonly Lazy<Gpus> Found = new(Find, LazyThreadSafetyMode.PublicationOnly);

    private int _warned;

    public static Gpus Here => Found.Value;

    /// <summary>A GPU counts only if it can compute: CUDA also lists those that it has no kernels for.</summary>
    public static Gpus Probe(Action loadLibraries, Func<int> count, Action compute)
    {
        try
        {
            loadLibraries();
            int found = count();
            if (found > 0)
            {
                compute();
            }

            return new Gpus(true, found);
        }
        catch (Exception problem) when (problem is QdfException or ExternalException or InvalidOperationException)
        {
            return new Gpus(true, 0, Cause(problem));
        }
    }

    /// <summary>The message, without the C++ stack that libtorch appends.</summary>
    public static string Cause(Exception problem) =>
        problem.Message.Split("Exception raised from")[0].ReplaceLineEndings(" ").Trim();

    public Device Named(string name)
    {
        name = name.ToLowerInvariant();
        if (name == "cpu" || (name == "auto" && Count == 0))
        {
            return CPU;
        }

        int index = 0;
        bool numbered =
            name.StartsWith("cuda:", StringComparison.Ordinal)
            && int.TryParse(name[5..], NumberStyles.None, CultureInfo.InvariantCulture, out index);
        if (name is not ("auto" or "cuda") && !numbered)
        {
            throw new QdfException(
                LearningErrors.DeviceNotFound,
                $"'{name}' is not a device. Use auto, cpu, cuda or cuda:n."
            );
        }

        return index < Count
            ? new Device(TorchSharp.DeviceType.CUDA, index)
            : throw new QdfException(LearningErrors.DeviceNotFound, Lack(name));
    }

    /// <summary>Says once that auto means the CPU, although this build is for a GPU.</summary>
    public void WarnOfFallback(string name, IReporter reporter)
    {
        if (Fault is not null && Spelling.Same(name, "auto") && Interlocked.Exchange(ref _warned, 1) == 0)
        {
            reporter.Warn($"CUDA cannot be used, so the CPU is. {Fault}");
        }
    }

    private static Gpus Find()
    {
        TorchRuntime.Load();

        // TorchSharp passes over a CUDA library that fails to load, and then sees no GPU.
        return !TorchRuntime.HasCudaBackend
            ? new Gpus(false, 0)
            : Probe(
                () => TorchRuntime.LoadLibraries("c10_cuda", "torch_cuda"),
                () => cuda.is_available() ? cuda.device_count() : 0,
                () =>
                {
                    using var scope = NewDisposeScope();
                    Tensor square = ones(2, 2, device: CUDA);
                    _ = square.mm(square).sum().item<float>();
                }
            );
    }

    private string Lack(string name) =>
        this switch
        {
            { IsCudaBuild: false } =>
                $"Device '{name}' needs the CUDA build of the module, and this is the CPU build. On Linux or Windows with "
                    + "an NVIDIA GPU, install the NVIDIA driver and build with './build.ps1 -Backend Cuda'; or use -Device cpu.",
            { Fault: not null } => $"Device '{name}' cannot be used. {Fault}",
            { Count: 0 } =>
                $"Device '{name}' was not found: CUDA sees no GPU. Install an NVIDIA driver for CUDA 12.8 or later and check "
                    + "CUDA_VISIBLE_DEVICES; or use -Device cpu.",
            _ => $"Device '{name}' was not found: the GPUs here are cuda:0 to cuda:{Count - 1}.",
        };
}
