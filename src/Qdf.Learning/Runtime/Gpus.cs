using System.Globalization;
using System.Runtime.InteropServices;
using Qdf.Chemistry;
using Qdf.Learning.Kernels.Gpu;
using static TorchSharp.torch;

namespace Qdf.Learning.Runtime;

/// <summary>
/// What CUDA offers this process, and which device a name stands for. CUDA starts only when a GPU is wanted.
/// </summary>
/// <param name="loadFault">Why CUDA's libraries did not load, if they did not.</param>
/// <param name="start">Starts CUDA, and counts the GPUs that can compute.</param>
internal sealed class Gpus(bool hasCuda, string? loadFault, Func<int> start)
{
    private static readonly Lazy<Gpus> Found = new(Find, LazyThreadSafetyMode.PublicationOnly);

    private readonly Lazy<(int Count, string? Fault)> _started = new(() =>
        hasCuda && loadFault is null ? Attempt(start) : (0, loadFault)
    );
    private int _warned;

    public static Gpus Here => Found.Value;

    public bool HasCuda => hasCuda;

    public GpuKernelSwitch Kernels { get; init; } =
        new(() => Environment.GetEnvironmentVariable(GpuKernelSwitch.Variable) == "1", CudaLauncher.For);

    /// <summary>Of the GPUs that can be used. Asking starts CUDA.</summary>
    public int Count => _started.Value.Count;

    /// <summary>The message, without the C++ stack that libtorch appends.</summary>
    public static string Cause(Exception problem) =>
        problem.Message.Split("Exception raised from")[0].ReplaceLineEndings(" ").Trim();

    /// <param name="gainsFromGpu">What <see cref="AutoDevice"/> says of the work.</param>
    public Device Named(string name, bool gainsFromGpu = false)
    {
        name = name.ToLowerInvariant();
        if (name == "cpu" || (name == "auto" && (!gainsFromGpu || Count == 0)))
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
            : throw new QdfException(LearningErrors.DeviceNotFound, $"Device '{name}' {Lack()}");
    }

    /// <summary>
    /// Says once that CUDA is there but faulty, or that the GPU's kernels are. For CPU work, only a fault in loading is
    /// known.
    /// </summary>
    public void WarnOfFallback(string name, IReporter reporter, bool gainsFromGpu = false)
    {
        if (
            Spelling.Same(name, "auto")
            && (gainsFromGpu ? _started.Value.Fault : loadFault) is { } fault
            && Interlocked.Exchange(ref _warned, 1) == 0
        )
        {
            reporter.Warn($"CUDA cannot be used, so the CPU is. {fault}");
        }

        if (Kernels.IsOn && Named(name, gainsFromGpu) is { type: TorchSharp.DeviceType.CUDA } gpu)
        {
            Kernels.WarnOfFallback(gpu, reporter);
        }
    }

    private static Gpus Find()
    {
        TorchRuntime.Load();
        return new Gpus(TorchRuntime.Libraries.HasCuda, TorchRuntime.CudaFault, StartCuda);
    }

    private static int StartCuda()
    {
        if (!cuda.is_available())
        {
            return 0;
        }

        // CUDA also lists GPUs that it has no kernels for.
        using var scope = NewDisposeScope();
        Tensor square = ones(2, 2, device: CUDA);
        _ = square.mm(square).sum().item<float>();
        return cuda.device_count();
    }

    private static (int Count, string? Fault) Attempt(Func<int> start)
    {
        try
        {
            return (start(), null);
        }
        catch (Exception problem) when (problem is ExternalException or InvalidOperationException)
        {
            return (0, Cause(problem));
        }
    }

    private string Lack() =>
        _started.Value switch
        {
            _ when !hasCuda => "needs a libtorch with CUDA, and this one is for the CPU. On Linux or Windows with an "
                + "NVIDIA GPU, install the NVIDIA driver, and set QDF_LIBTORCH to the folder torch/lib of a PyTorch "
                + "for CUDA or build with './build.ps1 -Backend Cuda'; or use -Device cpu.",
            (_, { } fault) => $"cannot be used. {fault}",
            (0, _) => "was not found: CUDA sees no GPU. Install an NVIDIA driver for libtorch's version of CUDA (12.8 "
                + "in the CUDA build) and check CUDA_VISIBLE_DEVICES; or use -Device cpu.",
            _ => $"was not found: the GPUs here are cuda:0 to cuda:{Count - 1}.",
        };
}
