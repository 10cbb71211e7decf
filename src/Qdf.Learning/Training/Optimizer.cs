using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Training;

/// <summary>The weights being learned and what Adam and Muon remember about them.</summary>
internal sealed class Optimizer : IDisposable
{
    private readonly IReadOnlyList<ParameterSpec> _specs;
    private readonly QdfSettings _settings;
    private readonly IKernels _kernels;
    private readonly WeightTensors _momentum, _variance;
    private readonly WeightTensors? _average;

    public Optimizer(Architecture architecture, IReadOnlyDictionary<string, WeightArray> initial, IKernels kernels, Device device)
    {
        (_specs, _settings, _kernels) = (architecture.Specs, architecture.Settings, kernels);
        WeightTensors Zeros(IEnumerable<ParameterSpec> specs) =>
            new(specs.ToDictionary(spec => spec.Name, spec => new WeightArray(spec.Shape, new float[initial[spec.Name].Values.Length])), device);

        Weights = new WeightTensors(initial, device, learned: true);
        _momentum = Zeros(_specs);
        _variance = Zeros(_specs.Where(spec => !spec.IsHidden || _settings.Optimizer == OptimizerKind.Adam));
        _average = _settings.Preset == QdfPreset.Pair ? new WeightTensors(initial, device) : null;
        Steps = _specs.ToDictionary(spec => spec.Name, _ => 0L);
    }

    public WeightTensors Weights { get; }

    /// <summary>The weights to validate and to keep: their running average where there is one.</summary>
    public WeightTensors Result => _average ?? Weights;

    /// <summary>Each tensor counts its own steps, since one that a loss does not reach takes none.</summary>
    public Dictionary<string, long> Steps { get; }

    public IEnumerable<(string Name, WeightTensors Tensors)> State =>
        [("weights", Weights), ("momentum", _momentum), ("variance", _variance), .. _average is null ? [] : new[] { ("average", _average) }];

    public void Step(Tensor loss, double rate, UpdateRule rule)
    {
        IList<Tensor> gradients = autograd.grad([loss], [.. _specs.Select(spec => Weights[spec.Name])], allow_unused: true);
        _kernels.Update(
            [
                .. from entry in _specs.Zip(gradients)
                   where entry.Second is { IsInvalid: false }
                   let name = entry.First.Name
                   select new WeightUpdate(
                       Weights[name],
                       entry.Second,
                       _momentum[name],
                       _variance.Find(name),
                       _average?[name],
                       ++Steps[name],
                       rate * entry.First.RateFactor,
                       entry.First.IsHidden ? _settings.WeightDecay : 0),
            ],
            rule);
    }

    public void Dispose()
    {
        foreach ((_, WeightTensors tensors) in State)
        {
            tensors.Dispose();
        }
    }
}
