using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Models.Recipes;
using Qdf.Learning.Runtime;
using static TorchSharp.torch;

namespace Qdf.Learning.Training;

/// <summary>
/// The part of training that lives on the device: weights, optimiser state, and the step that changes them.
/// </summary>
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
        _losses = new WeightTensors(
            LossNames.ToDictionary(name => name, _ => new WeightArray([1], [0])),
            compute.Device
        );
        _learning = architecture.Build(
            compute.KernelsFor(architecture.Family.SharesMolecules),
            _optimizer.Weights,
            _whitening
        );
        _batches = new BatchSource(examples, _learning, Recipe, compute);
        Result = architecture.Build(_learning.Kernels, _optimizer.Result, _whitening);
    }

    public Recipe Recipe { get; }

    /// <summary>The network to validate.</summary>
    public Network Result { get; }

    public Dictionary<string, long> StepCounts => _optimizer.Steps;

    public IEnumerable<(string Name, WeightTensors Tensors)> State =>
        [.. _optimizer.State, ("losses", _losses), .. _whitening is null ? [] : new[] { ("whitening", _whitening) }];

    /// <summary>
    /// Each loss, summed since <see cref="ClearLosses"/>. Reading them waits for the device, which a step never does.
    /// </summary>
    public Dictionary<string, double> Losses =>
        LossNames.ToDictionary(name => name, name => (double)_losses[name].ToFloats()[0]);

    private IEnumerable<string> LossNames => Recipe.Losses.SelectMany(loss => loss.Names);

    public void Step(long step)
    {
        using var scope = _compute.Enter();
        TrainingBatch[] parts = _batches.Take(step);
        Array.ForEach(parts, part => part.Packet.Send(_compute.Device));
        foreach (Loss[] losses in Recipe.Updates)
        {
            // Side by side, one thread's matrix products fill the time that another spends between operations.
            var sums = new GradientSum[losses.Length * parts.Length];
            _compute.Team.For(sums.Length, n =>
                sums[n] = Differentiate(losses[n / parts.Length], parts[n % parts.Length])
            );
            Adopt(sums.SelectMany(sum => sum.Tensors));
            foreach ((string name, Tensor value) in sums.SelectMany(sum => sum.Values))
            {
                _losses[name].add_(value);
            }

            _optimizer.Update(Total(sums), Recipe.Rate(step), Recipe.Rule(step));
        }
    }

    public void ClearLosses() => _losses.Load((_, shape) => new WeightArray(shape, [0]));

    /// <summary>The weights of <see cref="Result"/>, as a model stores them.</summary>
    public Dictionary<string, WeightArray> StoredWeights()
    {
        using var scope = _compute.Enter();
        Dictionary<string, WeightArray> weights = _optimizer.Result.ToArrays();
        Result.Architecture.Whitening?.Fold(weights, _whitening!.ToArrays());
        return weights;
    }

    public void Dispose()
    {
        _optimizer.Dispose();
        _whitening?.Dispose();
        _losses.Dispose();
    }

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

    // Each thread adds up some of the weights' gradients, always in the order of the parts.
    private Tensor?[] Total(GradientSum[] sums)
    {
        if (sums is [var only])
        {
            return only.Gradients;
        }

        var totals = new Tensor?[_optimizer.Parameters.Length];
        _compute.Team.For(totals.Length, n =>
        {
            using var scope = _compute.Enter();
            Tensor[] parts = [.. sums.Select(sum => sum.Gradients[n]).OfType<Tensor>()];
            totals[n] = parts is [_, _, ..] ? scope.Detach(parts.Aggregate((a, b) => a + b)) : parts.FirstOrDefault();
        });
        Adopt(totals.OfType<Tensor>());
        return totals;
    }

    private GradientSum Differentiate(Loss loss, TrainingBatch batch)
    {
        using var scope = _compute.Enter();
        using IDisposable open = batch.Packet.Open();
        var sum = new GradientSum(_optimizer.Parameters);
        loss.Differentiate(_learning, batch, sum);
        scope.Detach(sum.Tensors);
        return sum;
    }
}
