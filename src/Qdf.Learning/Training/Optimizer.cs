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

    public Optimizer(Architecture architecture, IReadOnlyDictionary<string, WeightArray> initial, Compute compute)
    {
        Device device = compute.Device;
        (_specs, _settings, _compute) = (architecture.Specs, architecture.Settings, compute);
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

    /// <summary>
    /// One step on the weighted sum of the losses, whose values it returns. They are differentiated side by side, so that
    /// one thread's matrix products fill the time that another spends between operations.
    /// </summary>
    public Tensor[] Step(double rate, UpdateRule rule, params (Func<Tensor> Loss, double Weight)[] terms)
    {
        Tensor[] weights = [.. _specs.Select(spec => Weights[spec.Name])];
        var results = new (Tensor Loss, Tensor?[] Gradients)[terms.Length];
        _compute.Team.For(terms.Length, n =>
        {
            using var scope = _compute.Enter();
            Tensor loss = terms[n].Loss();
            IList<Tensor> gradients = autograd.grad([loss], weights, [full_like(loss, terms[n].Weight)], allow_unused: true);
            results[n] = (loss.detach().DetachFromDisposeScope(), [.. gradients.Select(gradient => gradient.IsInvalid ? null : gradient.DetachFromDisposeScope())]);
        });

        // A dispose scope belongs to one thread, so the caller's takes the results over.
        using (var adopter = NewDisposeScope())
        {
            foreach (Tensor tensor in results.SelectMany(result => result.Gradients.Append(result.Loss)).OfType<Tensor>())
            {
                adopter.Attach(tensor);
                adopter.MoveToOuter(tensor);
            }
        }

        var updates = new List<WeightUpdate>();
        foreach ((int w, ParameterSpec spec) in _specs.Index())
        {
            if (results.Select(result => result.Gradients[w]).Aggregate((sum, part) => sum is null || part is null ? sum ?? part : sum + part) is { } gradient)
            {
                double decay = spec.IsHidden ? _settings.WeightDecay : 0;
                updates.Add(new(weights[w], gradient, _momentum[spec.Name], _variance.Find(spec.Name), _average?[spec.Name], ++Steps[spec.Name], rate * spec.RateFactor, decay));
            }
        }

        _compute.Kernels.Update(updates, rule);
        return [.. results.Select(result => result.Loss)];
    }

    public void Dispose()
    {
        foreach ((_, WeightTensors tensors) in State)
        {
            tensors.Dispose();
        }
    }
}
