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
    /// <param name="fused">Makes the fused kernels, given a team. Null for plain tensor operations.</param>
    public Compute(Device device, int threads, Func<ThreadTeam, IKernels>? fused = null)
    {
        // Either our team or libtorch's has the cores: two sets of spinning threads would fight over them.
        bool torchHasTheCores = fused is null && device.type == TorchSharp.DeviceType.CPU;
        _torchThreads = torchHasTheCores ? threads : 1;
        (Device, SavesCalls) = (device, device.type != TorchSharp.DeviceType.CPU);
        Team = new ThreadTeam(torchHasTheCores ? 1 : threads, looksAhead: threads > 1);
        Kernels = fused?.Invoke(Team) ?? new TensorKernels();
        _serial = fused?.Invoke(ThreadTeam.Alone) ?? Kernels;
    }

    public Device Device { get; }

    public ThreadTeam Team { get; }

    public IKernels Kernels { get; }

    /// <summary>Whether a call costs more than its arithmetic, as on a GPU.</summary>
    public bool SavesCalls { get; init; }

    /// <summary>Among how many threads molecules can be shared. A GPU wants them all at once.</summary>
    public int Sharers => Device.type == TorchSharp.DeviceType.CPU ? Team.Size : 1;

    /// <param name="gainsFromGpu">What <see cref="AutoDevice"/> says of the work.</param>
    public static Compute For(
        string deviceName,
        int? threads,
        KernelPath path = KernelPath.Auto,
        bool gainsFromGpu = false
    )
    {
        Device device = Gpus.Here.Named(deviceName, gainsFromGpu);
        return new Compute(
            device,
            threads ?? Environment.ProcessorCount,
            path == KernelPath.Auto ? Fused(device) : null
        );
    }

    /// <summary>Where each thread has molecules of its own, kernels stay on the thread that calls them.</summary>
    public IKernels KernelsFor(bool sharesMolecules) => sharesMolecules ? _serial : Kernels;

    public Packet Pack(Func<IEnumerable<Array>> arrays) => new(Kernels.ReadsHostArrays ? [] : arrays());

    /// <summary>
    /// Starts a piece of tensor work on this thread. Its temporaries are freed when the scope is disposed.
    /// </summary>
    /// <param name="threads">For libtorch, where operations are long enough to be worth a fight for cores.</param>
    public TorchSharp.DisposeScope Enter(int threads = 1)
    {
        TorchRuntime.UseThreads(Math.Max(_torchThreads, threads));
        return NewDisposeScope();
    }

    public void Dispose() => Team.Dispose();

    private static Func<ThreadTeam, IKernels>? Fused(Device device) =>
        device.type == TorchSharp.DeviceType.CPU ? team => FusedKernels.Create(team, FusedKernels.VectorBits)
        : Gpus.Here.Kernels.KernelsFor(device) is { } kernels ? _ => kernels
        : null;
}
