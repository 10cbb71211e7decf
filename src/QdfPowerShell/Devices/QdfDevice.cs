using Qdf.Learning.Kernels.Fused;
using Qdf.Learning.Runtime;

namespace QdfPowerShell.Devices;

/// <summary>A device that this build of the module can compute on.</summary>
/// <param name="Name">The value for -Device.</param>
/// <param name="IsDefault">Whether -Device auto picks it.</param>
/// <param name="Backend">The libtorch that the module was built with: Cpu or Cuda.</param>
/// <param name="Threads">The CPU threads that are used unless -Threads says otherwise.</param>
/// <param name="VectorInstructions">What the fused CPU kernels run on. Null for a GPU.</param>
public sealed record QdfDevice(string Name, bool IsDefault, string Backend, int Threads, string? VectorInstructions)
{
    internal static IEnumerable<QdfDevice> All()
    {
        int gpus = Gpus.Here.Count;
        var cpu = new QdfDevice(
            "cpu",
            gpus == 0,
            TorchRuntime.HasCudaBackend ? "Cuda" : "Cpu",
            Environment.ProcessorCount,
            FusedKernels.Instructions
        );
        return
        [
            cpu,
            .. Enumerable
                .Range(0, gpus)
                .Select(n => cpu with { Name = $"cuda:{n}", IsDefault = n == 0, VectorInstructions = null }),
        ];
    }
}
