using System.Numerics;
using System.Runtime.CompilerServices;
using Qdf.Learning.Kernels.Gpu.Code;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Gpu;

/// <summary>Runs kernels on the memory of one device's tensors, in order with libtorch's own operations.</summary>
internal abstract class Launcher(Device device)
{
    /// <summary>The threads that a GPU runs in step.</summary>
    private const int MostLanes = 32;

    private readonly ConditionalWeakTable<int[], Tensor> _constants = [];

    public Device Device { get; } = device;

    /// <param name="columns">How many lanes a row has work for.</param>
    public void Launch<T>(T kernel, long rows, int columns = 1)
        where T : unmanaged, IGpuKernel
    {
        if (rows > 0)
        {
            uint lanes = BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(columns, 1, MostLanes));
            Start(kernel, new Grid(checked((int)rows), BitOperations.Log2(lanes)));
        }
    }

    /// <summary>The first run of a kernel with <see cref="Finds"/>. This waits for the device.</summary>
    public (Indices Starts, long Total) Count<T>(Func<Finds, T> kernel, int rows)
        where T : unmanaged, IGpuKernel
    {
        Tensor counts = NewIndices(rows + 1);
        Launch(kernel(new Finds(Indices(counts), List: default)), rows);
        Tensor starts = counts.cumsum(0);
        return (Indices(starts), starts[rows].cpu().item<long>());
    }

    public Tensor NewIndices(long count) => zeros(count, ScalarType.Int64, Device);

    public Floats Floats(Tensor? tensor) => new(AddressOf(tensor, ScalarType.Float32));

    public Indices Indices(Tensor? tensor) => new(AddressOf(tensor, ScalarType.Int64));

    /// <summary>They stay valid as long as the current dispose scope, like the next.</summary>
    public Floats Read(BatchArray<float> values) => Floats(values.ToTensor(Device));

    public Indices Read(BatchArray<int>? values) => Indices(values?.ToTensor(Device));

    /// <summary>Uploaded once, for as long as the array lives.</summary>
    public Indices Constant(int[] values) =>
        Indices(_constants.GetValue(values, _ => values.ToTensor(Device).DetachFromDisposeScope()));

    protected abstract void Start<T>(T kernel, Grid grid)
        where T : unmanaged, IGpuKernel;

    // One wrong address would spoil CUDA for the whole process.
    private long AddressOf(Tensor? tensor, ScalarType type) =>
        tensor is null ? 0
        : tensor.dtype == type && tensor.device_type == Device.type && tensor.device_index == Device.index
            ? tensor.Address()
        : throw new InvalidOperationException(
            $"A kernel for {type} on {Device} got {tensor.dtype} on {tensor.device}."
        );
}
