using static TorchSharp.torch;

namespace Qdf.Learning.Kernels;

/// <summary>
/// The arrays of a batch, packed so that they reach the device in two uploads. While a thread has it open,
/// <see cref="HostData"/> takes them from it. An array that is not in it costs an upload of its own.
/// </summary>
internal sealed class Packet
{
    [ThreadStatic]
    private static Dictionary<Array, Tensor>? s_open;

    private readonly int[][] _indices;
    private readonly float[][] _numbers;
    private readonly long[] _joinedIndices;
    private readonly float[] _joinedNumbers;
    private readonly Dictionary<Array, Tensor> _sent = [];

    /// <summary>This touches no tensor, so any thread may do it.</summary>
    public Packet(IEnumerable<Array> arrays)
    {
        Array[] distinct = [.. arrays.Distinct()];
        (_indices, _numbers) = ([.. distinct.OfType<int[]>()], [.. distinct.OfType<float[]>()]);
        _joinedIndices = Array.ConvertAll(_indices.SelectMany(array => array).ToArray(), index => (long)index);
        _joinedNumbers = [.. _numbers.SelectMany(array => array)];
    }

    public static Tensor? Find(Array values) => s_open?.GetValueOrDefault(values);

    /// <summary>The tensors belong to the current dispose scope.</summary>
    public void Send(Device device)
    {
        Share(_indices, () => HostData.Upload(_joinedIndices, ScalarType.Int64, device));
        Share(_numbers, () => HostData.Upload(_joinedNumbers, ScalarType.Float32, device));
    }

    public IDisposable Open()
    {
        s_open = _sent;
        return new Closer();
    }

    private void Share(Array[] arrays, Func<Tensor> upload)
    {
        Tensor[] parts = arrays.Length == 0 ? [] : upload().split(Array.ConvertAll(arrays, array => array.LongLength));
        foreach ((Array array, Tensor part) in arrays.Zip(parts))
        {
            _sent[array] = part;
        }
    }

    private sealed class Closer : IDisposable
    {
        public void Dispose() => s_open = null;
    }
}
