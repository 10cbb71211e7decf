using Qdf.Learning.Kernels;
using Qdf.Learning.Kernels.Fused;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Runtime;

/// <summary>Where and how one trainer or predictor computes: its device, threads and kernels.</summary>
internal sealed class Compute : IDisposable
{
    private readonly int _torchThreads;
    private readonly IKernels _serial;

    /// <param name="device">Where tensors live.</param>
    /// <param name="threads">CPU threads in all.</param>
    /// <param name="vectorBits">The width of the fused kernels, or null for plain tensor operations.</param>
    public Compute(Device device, int threads, int? vectorBits)
    {
        // Either our team or libtorch's has the cores: two sets of spinning threads would fight over them.
        bool torchHasTheCores = vectorBits is null && device.type == TorchSharp.DeviceType.CPU;
        _torchThreads = torchHasTheCores ? threads : 1;
        Device = device;
        Team = new ThreadTeam(torchHasTheCores ? 1 : threads);
        Kernels = vectorBits is int bits ? FusedKernels.Create(Team, bits) : new TensorKernels();
        _serial = vectorBits is int width ? FusedKernels.Create(new ThreadTeam(1), width) : Kernels;
    }

    public Device Device { get; }

    public ThreadTeam Team { get; }

    public IKernels Kernels { get; }

    /// <summary>Among how many threads molecules can be shared. A GPU wants them all at once.</summary>
    public int Sharers => Device.type == TorchSharp.DeviceType.CPU ? Team.Size : 1;

    public static Compute For(string deviceName, int? threads, KernelPath path = KernelPath.Auto)
    {
        Device device = TorchRuntime.FindDevice(deviceName);
        bool fused = path == KernelPath.Auto && device.type == TorchSharp.DeviceType.CPU;
        return new Compute(device, threads ?? Environment.ProcessorCount, fused ? FusedKernels.VectorBits : null);
    }

    /// <summary>Where each thread has molecules of its own, kernels stay on the thread that calls them.</summary>
    public IKernels KernelsFor(bool sharesMolecules) => sharesMolecules ? _serial : Kernels;

    /// <summary>Starts a piece of tensor work on this thread. Its temporaries are freed when the scope is disposed.</summary>
    public TorchSharp.DisposeScope Enter()
    {
        TorchRuntime.UseThreads(_torchThreads);
        return NewDisposeScope();
    }

    public void Dispose() => Team.Dispose();
}
