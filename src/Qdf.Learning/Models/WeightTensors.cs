using System.Collections.Concurrent;
using Qdf.Learning.Kernels;
using static TorchSharp.torch;

namespace Qdf.Learning.Models;

/// <summary>Named tensors on one device, which outlive every dispose scope.</summary>
internal sealed class WeightTensors : IDisposable
{
    private readonly Dictionary<string, Tensor> _tensors;
    private readonly ConcurrentDictionary<string, Lazy<Tensor>> _derived = [];

    public WeightTensors(IEnumerable<KeyValuePair<string, WeightArray>> arrays, Device device, bool learned = false)
        : this(arrays.ToDictionary(entry => entry.Key, entry => OnDevice(entry.Value, device)), device, learned) { }

    /// <summary>Takes the tensors over.</summary>
    public WeightTensors(Dictionary<string, Tensor> tensors, Device device, bool learned)
    {
        (_tensors, Device, AreLearned) = (tensors, device, learned);
        foreach (Tensor tensor in tensors.Values)
        {
            tensor.requires_grad_(learned).DetachFromDisposeScope();
        }
    }

    public Device Device { get; }

    public bool AreLearned { get; }

    /// <summary>Whether the values never change, as in prediction.</summary>
    public bool AreFixed { get; init; }

    public Tensor this[string name] => _tensors[name];

    public Tensor? Find(string name) => _tensors.GetValueOrDefault(name);

    /// <summary>Something that depends on the weights alone, and so is made only once if they are fixed.</summary>
    public Tensor Derived(string name, Func<Tensor> make) =>
        AreFixed ? _derived.GetOrAdd(name, _ => new(() => make().DetachFromDisposeScope())).Value : make();

    public Layer Layer(string name, Activation activation = Activation.None)
    {
        Tensor weight = this[$"{name}.weight"];
        return new(weight, Find($"{name}.bias"), activation)
        {
            Transposed = AreFixed ? Derived(name, () => weight.t().contiguous()) : null,
        };
    }

    /// <summary>Layers <paramref name="first"/> up to <paramref name="end"/> of a stack.</summary>
    public Layer[] Stack(string name, int first, int end, Activation activation) =>
        [.. Enumerable.Range(first, end - first).Select(l => Layer($"{name}.{l}", activation))];

    public Dictionary<string, WeightArray> ToArrays() =>
        _tensors.ToDictionary(entry => entry.Key, entry => new WeightArray(entry.Value.shape, entry.Value.ToFloats()));

    /// <summary>
    /// Overwrites every tensor with the array that <paramref name="source"/> gives for its name and shape.
    /// </summary>
    public void Load(Func<string, long[], WeightArray> source)
    {
        using var scope = NewDisposeScope();
        using var noGradient = no_grad();
        foreach ((string name, Tensor tensor) in _tensors)
        {
            tensor.copy_(source(name, tensor.shape).Values.ToTensor(Device, tensor.shape));
        }
    }

    public void Dispose()
    {
        foreach (
            Tensor tensor in _tensors.Values.Concat(
                _derived.Values.Where(made => made.IsValueCreated).Select(made => made.Value)
            )
        )
        {
            tensor.Dispose();
        }
    }

    private static Tensor OnDevice(WeightArray array, Device device)
    {
        using var scope = NewDisposeScope();
        return array.Values.ToTensor(device, array.Shape).DetachFromDisposeScope();
    }
}
