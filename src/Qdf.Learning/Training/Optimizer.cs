using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Training;

/// <summary>The weights being learned and what Adam and Muon remember about them.</summary>
internal sealed class Optimizer : IDisposable
{
    private readonly IReadOnlyList<ParameterSpec> _specs;
    private readonly QdfSettings _settings;
    private readonly Compute _compute;
    private readonly WeightTensors _momentum, _variance;
    private readonly WeightTensors? _average;

    public Optimizer(Architecture architecture, IReadOnlyDictionary<string, WeightArray> initial, bool averages, Compute compute)
    {
        Device device = compute.Device;
        (_specs, _settings, _compute) = (architecture.Specs, architecture.Settings, compute);
        WeightTensors Zeros(IEnumerable<ParameterSpec> specs) =>
            new(specs.ToDictionary(spec => spec.Name, spec => new WeightArray(spec.Shape, new float[spec.Size])), device);

        Weights = new WeightTensors(initial, device, learned: true);
        Parameters = [.. _specs.Select(spec => Weights[spec.Name])];
        _momentum = Zeros(_specs);
        _variance = Zeros(_specs.Where(spec => !spec.IsHidden || _settings.Optimizer == OptimizerKind.Adam));
        _average = averages ? new WeightTensors(initial, device) : null;
        Steps = _specs.ToDictionary(spec => spec.Name, _ => 0L);
    }

    public WeightTensors Weights { get; }

    /// <summary>The same in the order of their specifications.</summary>
    public Tensor[] Parameters { get; }

    /// <summary>The weights to validate and to keep: their running average where there is one.</summary>
    public WeightTensors Result => _average ?? Weights;

    /// <summary>Each tensor counts its own steps, since one that a loss does not reach takes none.</summary>
    public Dictionary<string, long> Steps { get; }

    public IEnumerable<(string Name, WeightTensors Tensors)> State =>
    [
        ("weights", Weights), ("momentum", _momentum), ("variance", _variance),
        .. _average is null ? [] : new[] { ("average", _average) },
    ];

    /// <param name="gradients">One for each of <see cref="Parameters"/>. Null leaves that one as it is.</param>
    public void Update(Tensor?[] gradients, double rate, UpdateRule rule)
    {
        var updates = new List<WeightUpdate>();
        foreach ((ParameterSpec spec, Tensor? gradient) in _specs.Zip(gradients))
        {
            if (gradient is not null)
            {
                updates.Add(new WeightUpdate(
                    Weights[spec.Name],
                    gradient,
                    _momentum[spec.Name],
                    _variance.Find(spec.Name),
                    _average?[spec.Name],
                    ++Steps[spec.Name],
                    rate * spec.RateFactor,
                    Decay: spec.IsHidden ? _settings.WeightDecay : 0));
            }
        }

        _compute.Kernels.Update(updates, rule);
    }

    public void Dispose()
    {
        foreach ((_, WeightTensors tensors) in State)
        {
            tensors.Dispose();
        }
    }
}
