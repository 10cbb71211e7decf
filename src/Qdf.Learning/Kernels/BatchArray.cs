using System.Diagnostics.CodeAnalysis;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels;

/// <summary>
/// Indices or numbers of a batch, made on the host or on the device. The host can read the latter too, within their
/// dispose scope, but then waits for the device.
/// </summary>
internal sealed class BatchArray<T>
    where T : unmanaged
{
    private readonly Tensor? _made;
    private T[]? _host;

    /// <param name="made">Flat, of 64-bit integers or of floats.</param>
    public BatchArray(Tensor made) => (_made, Length) = (made, (int)made.size(0));

    private BatchArray(T[] values) => (_host, Length) = (values, values.Length);

    public int Length { get; }

    public T[] Host => _host ??= ReadBack();

    public T this[int index] => Host[index];

    [return: NotNullIfNotNull(nameof(values))]
    public static implicit operator BatchArray<T>?(T[]? values) => values is null ? null : new(values);

    public Tensor ToTensor(Device device, params long[] shape) =>
        _made is not null ? (shape.Length == 0 ? _made : _made.view(shape))
        : _host is float[] numbers ? numbers.ToTensor(device, shape)
        : ((int[])(object)_host!).ToTensor(device);

    private T[] ReadBack()
    {
        using var scope = NewDisposeScope();
        ScalarType type = typeof(T) == typeof(int) ? ScalarType.Int32 : ScalarType.Float32;
        return Length == 0 ? [] : _made!.to_type(type).cpu().data<T>().ToArray();
    }
}
