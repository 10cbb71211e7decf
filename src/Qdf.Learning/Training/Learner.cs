using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Models.Recipes;
using Qdf.Learning.Runtime;
using static TorchSharp.torch;

namespace Qdf.Learning.Training;

/// <summary>The part of training that lives on the device: weights, optimiser state, and the step that changes them.</summary>
internal sealed class Learner : IDisposable
{
    private readonly Compute _compute;
    private readonly Optimizer _optimizer;
    private readonly WeightTensors? _whitening;
    private readonly WeightTensors _losses;
    private readonly Network _learning;
    private readonly BatchSource _batches;

    public Learner(StartingPoint start, IReadOnlyList<LabelledMolecule> examples, Compute compute)
    {
        (_compute, Recipe) = (compute, start.Recipe);
        Architecture architecture = start.Architecture;
        _optimizer = new Optimizer(architecture, start.Weights, Recipe.AveragesWeights, compute);
        _whitening = start.Whitening is null ? null : new WeightTensors(start.Whitening, compute.Device);
        _losses = new WeightTensors(Recipe.Losses.ToDictionary(loss => loss.Name, _ => new WeightArray([1], [0])), compute.Device);
        _learning = architecture.Build(compute.Kernels, _optimizer.Weights, _whitening);
        _batches = new BatchSource(examples, _learning, Recipe, compute.Team);
        Result = architecture.Build(compute.Kernels, _optimizer.Result, _whitening);
    }

    public Recipe Recipe { get; }

    /// <summary>The network to validate.</summary>
    public Network Result { get; }

    public Dictionary<string, long> StepCounts => _optimizer.Steps;

    public IEnumerable<(string Name, WeightTensors Tensors)> State =>
        [.. _optimizer.State, ("losses", _losses), .. _whitening is null ? [] : new[] { ("whitening", _whitening) }];

    /// <summary>Each loss, summed since <see cref="ClearLosses"/>. Reading them waits for the device, which a step never does.</summary>
    public Dictionary<string, double> Losses => Recipe.Losses.ToDictionary(loss => loss.Name, loss => (double)_losses[loss.Name].ToFloats()[0]);

    public void Step(long step)
    {
        using var scope = _compute.Enter();
        TrainingBatch batch = _batches.Take(step);
        foreach (Loss[] losses in Recipe.Updates)
        {
            // Side by side, one thread's matrix products fill the time that another spends between operations.
            var gradients = new Tensor?[losses.Length][];
            _compute.Team.For(losses.Length, n => gradients[n] = Differentiate(losses[n], batch));
            Adopt(gradients.SelectMany(part => part).OfType<Tensor>());
            _optimizer.Update(gradients.Aggregate(Add), Recipe.Rate(step), Recipe.Rule(step));
        }
    }

    public void ClearLosses() => _losses.Load((_, shape) => new WeightArray(shape, [0]));

    /// <summary>The weights of <see cref="Result"/>, as a model stores them.</summary>
    public Dictionary<string, WeightArray> StoredWeights()
    {
        using var scope = _compute.Enter();
        Dictionary<string, WeightArray> weights = _optimizer.Result.ToArrays();
        Result.Architecture.Family.Whitening?.Fold(weights, _whitening!.ToArrays());
        return weights;
    }

    public void Dispose()
    {
        _optimizer.Dispose();
        _whitening?.Dispose();
        _losses.Dispose();
    }

    private static Tensor?[] Add(Tensor?[] first, Tensor?[] second) => [.. first.Zip(second, (a, b) => a is null || b is null ? a ?? b : a + b)];

    // A dispose scope belongs to one thread, so the caller's takes over what other threads made.
    private static void Adopt(IEnumerable<Tensor> tensors)
    {
        using var adopter = NewDisposeScope();
        foreach (Tensor tensor in tensors)
        {
            adopter.Attach(tensor);
            adopter.MoveToOuter(tensor);
        }
    }

    /// <summary>Records the loss, and gives its weighted gradient for each parameter, or null where it does not reach one.</summary>
    private Tensor?[] Differentiate(Loss loss, TrainingBatch batch)
    {
        using var scope = _compute.Enter();
        Tensor value = loss.Of(_learning, batch);
        _losses[loss.Name].add_(value.detach());
        IList<Tensor> gradients = autograd.grad([value], _optimizer.Parameters, [full_like(value, loss.Weight)], allow_unused: true);
        return [.. gradients.Select(gradient => gradient.IsInvalid ? null : gradient.DetachFromDisposeScope())];
    }
}
