using System.Collections.Concurrent;
using Qdf.Chemistry;
using Qdf.Learning.Kernels;
using Qdf.Learning.Kernels.Gpu;
using static TorchSharp.torch;

namespace Qdf.Learning.Runtime;

/// <summary>
/// Gives a GPU the fused kernels if the user asks for them, once they have passed their self-check on it.
/// </summary>
internal sealed class GpuKernelSwitch(Func<bool> isOn, Func<Device, Launcher> open)
{
    public const string Variable = "QDF_GPU_KERNELS";

    private readonly ConcurrentDictionary<int, Lazy<(Launcher? Launcher, string? Fault)>> _checked = [];
    private int _warned;

    public bool IsOn => isOn();

    /// <summary>Null for plain tensor operations.</summary>
    public IKernels? KernelsFor(Device gpu) => Checked(gpu).Launcher is { } launcher ? new GpuKernels(launcher) : null;

    /// <summary>Why the kernels were asked for in vain, or null.</summary>
    public string? Fault(Device gpu) => Checked(gpu).Fault;

    public void WarnOfFallback(Device gpu, IReporter reporter)
    {
        if (Fault(gpu) is { } fault && Interlocked.Exchange(ref _warned, 1) == 0)
        {
            reporter.Warn($"The kernels of {Variable} cannot be used, so plain tensor operations are. {fault}");
        }
    }

    private (Launcher? Launcher, string? Fault) Checked(Device gpu) =>
        IsOn ? _checked.GetOrAdd(gpu.index, _ => new(() => Check(gpu))).Value : default;

    private (Launcher? Launcher, string? Fault) Check(Device gpu)
    {
        try
        {
            Launcher launcher = open(gpu);
            return new SelfCheck(launcher).Fault() is { } fault ? (null, fault) : (launcher, null);
        }
        catch (SystemException problem)
        {
            return (null, Gpus.Cause(problem));
        }
    }
}
