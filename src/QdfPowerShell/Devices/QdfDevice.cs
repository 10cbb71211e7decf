using Qdf.Learning.Kernels.Fused;
using Qdf.Learning.Runtime;

namespace QdfPowerShell.Devices;

/// <summary>A device that this build of the module can compute on.</summary>
/// <param name="Name">The value for -Device.</param>
/// <param name="IsDefault">Whether -Device auto picks it for most work.</param>
/// <param name="Backend">What the libtorch in use was built for: Cpu or Cuda.</param>
/// <param name="Threads">The CPU threads that are used unless -Threads says otherwise.</param>
/// <param name="VectorInstructions">What the fused CPU kernels run on. Null for a GPU.</param>
public sealed record QdfDevice(string Name, bool IsDefault, string Backend, int Threads, string? VectorInstructions)
{
    /// <summary>The version of the libtorch in use.</summary>
    public Version? Libtorch { get; private init; }

    /// <summary>Its folder: the module's bin, or QDF_LIBTORCH.</summary>
    public string? LibtorchPath { get; private init; }

    internal static IEnumerable<QdfDevice> All()
    {
        Gpus gpus = Gpus.Here;
        string backend = gpus.HasCuda ? "Cuda" : "Cpu";
        var cpu = new QdfDevice("cpu", IsDefault: true, backend, Environment.ProcessorCount, FusedKernels.Instructions)
        {
            Libtorch = TorchRuntime.Version,
            LibtorchPath = TorchRuntime.Libraries.Folder,
        };
        return
        [
            cpu,
            .. Enumerable
                .Range(0, gpus.Count)
                .Select(n => cpu with { Name = $"cuda:{n}", IsDefault = false, VectorInstructions = null }),
        ];
    }
}
