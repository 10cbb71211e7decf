using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Runtime;
using static TorchSharp.torch;

namespace Qdf.Learning.Training;

/// <summary>The part of training that lives on the device: weights, optimiser state, and the step that changes them.</summary>
internal sealed class Learner : IDisposable
{
    private readonly Compute _compute;
    private readonly Optimizer _optimizer;
    private readonly Whitening? _whitening;
    private readonly WeightTensors _losses;
    private readonly Network _learning;
    private readonly BatchSource _batches;

    public Learner(StartingPoint start, IReadOnlyList<LabelledMolecule> examples, Compute compute)
    {
        _compute = compute;
        Architecture architecture = start.Architecture;
        _optimizer = new Optimizer(architecture, start.Weights, compute);
        _whitening = start.Whitening is null ? null : new Whitening(start.Whitening, compute.Device);
        _losses = new WeightTensors([new("energy", new([1], [0])), new("potential", new([1], [0]))], compute.Device);
        _learning = architecture.Build(compute.Kernels, _optimizer.Weights, _whitening);
        _batches = new BatchSource(examples, _learning, compute.Team);
        Result = architecture.Build(compute.Kernels, _optimizer.Result, _whitening);
        Recipe = Recipe.For(architecture.Settings, BatchSource.StepsPerEpoch(examples.Count, architecture.Settings));
    }

    public Recipe Recipe { get; }

    /// <summary>The network to validate.</summary>
    public Network Result { get; }

    public Dictionary<string, long> StepCounts => _optimizer.Steps;

    public IEnumerable<(string Name, WeightTensors Tensors)> State =>
        [.. _optimizer.State, ("losses", _losses), .. _whitening is null ? [] : new[] { ("whitening", _whitening.Tensors) }];

    /// <summary>The losses summed since <see cref="ClearLosses"/>. Reading them waits for the device, which a step never does.</summary>
    public (double Energy, double Potential) Losses => (_losses["energy"].ToFloats()[0], _losses["potential"].ToFloats()[0]);

    public void Step(long step)
    {
        using var scope = _compute.Enter();
        Tensor[] losses = Recipe.Step(_learning, _optimizer, _batches.Take(step), step);
        _losses["energy"].add_(losses[0]);
        if (losses is [_, Tensor potential])
        {
            _losses["potential"].add_(potential);
        }
    }

    public void ClearLosses() => _losses.Load((_, shape) => new WeightArray(shape, [0]));

    /// <summary>The weights of <see cref="Result"/>, as a model stores them.</summary>
    public Dictionary<string, WeightArray> StoredWeights()
    {
        using var scope = _compute.Enter();
        Dictionary<string, WeightArray> weights = _optimizer.Result.ToArrays();
        if (_whitening is not null)
        {
            Whitening.Fold(weights, _whitening.Tensors.ToArrays());
        }

        return weights;
    }

    public void Dispose()
    {
        _optimizer.Dispose();
        _whitening?.Dispose();
        _losses.Dispose();
    }
}
