using System.Collections.Concurrent;
using System.Reflection;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels;

/// <summary>
/// Fused operations that TorchSharp's autograd sees as a single node, since a node costs more than a small operation
/// does.
/// </summary>
internal sealed class Tape
{
    // Which operations run is a matter of the code, so each piece of it is checked once.
    private static readonly ConcurrentDictionary<(MethodInfo Code, int Steps), bool> Checked = [];

    [ThreadStatic]
    private static Tape? s_open;

    // Values are numbered as they are met. Those that no step made are the node's inputs.
    private readonly List<Tensor> _values = [];
    private readonly List<int> _sources = [];
    private readonly List<Step> _steps = [];
    private readonly Dictionary<Tensor, int> _numbers = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<long, int> _resultAt = [];
    private (Tensor Tensor, int Value)[] _outputs = [];
    private bool _spent;

    /// <inheritdoc cref="IKernels.AsOne"/>
    public static Tensor[] Of(Func<Tensor[]> operations)
    {
        if (s_open is not null)
        {
            return operations();
        }

        Tape tape = s_open = new Tape();
        try
        {
            Tensor[] results = operations();
            if (tape._steps.Count > 0 && Checked.TryAdd((operations.Method, tape._steps.Count), true))
            {
                tape.RequireNoPlainOperation(operations.Method, results);
            }

            return tape.Close(results);
        }
        finally
        {
            s_open = null;
        }
    }

    /// <summary>Adds to the open tape, or else makes a tape of this one operation.</summary>
    public static Tensor Record(
        TapedOperation operation,
        Tensor[] inputs,
        Tensor result,
        Func<IKernels, Tensor[], Tensor> call
    )
    {
        Tape tape = s_open ?? new Tape();
        int[] from = Array.ConvertAll(inputs, input => tape.Find(input) ?? tape.AddSource(input));
        tape._steps.Add(new Step(operation, inputs, from, tape.Add(result), call));
        if (s_open is null)
        {
            return tape.Close([result])[0];
        }

        tape._resultAt[result.Address()] = tape._steps[^1].To;
        return result.requires_grad_();
    }

    // A view of a result is known by its address. Empty tensors have none, and no gradient to pass on.
    private int? Find(Tensor tensor) =>
        _numbers.TryGetValue(tensor, out int value)
        || (
            _resultAt.Count > 0
            && tensor.Address() is not 0 and var address
            && _resultAt.TryGetValue(address, out value)
        )
            ? value
            : null;

    private int Add(Tensor tensor)
    {
        _values.Add(tensor);
        return _numbers[tensor] = _values.Count - 1;
    }

    private int AddSource(Tensor tensor)
    {
        _sources.Add(Add(tensor));
        return _sources[^1];
    }

    // Until the tape is closed, autograd takes a step's result for a constant. So nothing in its graph may lead to one,
    // but for the view of an empty result, which Find cannot know.
    private void RequireNoPlainOperation(MethodInfo code, Tensor[] results)
    {
        IEnumerable<Tensor> sources = _sources.Select(source => _values[source]);
        Tensor[] plain =
        [
            .. sources
                .Concat(results.Where(result => Find(result) is null))
                .Where(tensor => tensor is { requires_grad: true, NumberOfElements: > 0 }),
        ];
        Tensor[] made = [.. _steps.Select(step => _values[step.To])];
        Tensor[] seeds = Array.ConvertAll(plain, tensor => ones_like(tensor));
        if (autograd.grad(plain, made, seeds, retain_graph: true, allow_unused: true).Any(found => !found.IsInvalid))
        {
            Checked.TryRemove((code, _steps.Count), out _);
            throw new InvalidOperationException(
                $"Within AsOne, {code.Name} gives a kernel's result to a plain operation."
            );
        }
    }

    private Tensor[] Close(Tensor[] results)
    {
        int?[] values = Array.ConvertAll(results, Find);
        _outputs =
        [
            .. from output in results.Zip(values)
            where output.Second is not null
            select (output.First, output.Second!.Value),
        ];
        var joined = new Queue<Tensor>(
            _outputs.Length == 0 ? [] : Node.apply([this, .. _sources.Select(source => _values[source])])
        );
        return [.. results.Select((result, n) => values[n] is null ? result : joined.Dequeue())];
    }

    private IEnumerable<Tensor?> Gradients(List<Tensor> given, bool createGraph)
    {
        try
        {
            return _spent || createGraph ? PlainBackward(given, createGraph) : Backward(given);
        }
        catch (Exception failure) when (_steps[0].Operation.Postpones(failure))
        {
            // Anything of the right shapes lets libtorch finish its pass, and these take no memory.
            return _sources.Select(source => _values[source].detach());
        }
    }

    private IEnumerable<Tensor?> Backward(List<Tensor> given)
    {
        _spent = true;
        var sums = new TapeGradients(_values, [.. given]);
        foreach (((_, int value), Tensor gradient) in _outputs.Zip(given))
        {
            sums.Add(value, gradient.Packed());
        }

        foreach (Step step in Enumerable.Reverse(_steps))
        {
            using TapedOperation operation = step.Operation;
            Tensor gradient = sums.Take(step.To);
            Tensor?[] parts = [.. operation.Backward(gradient, n => sums.Open(step.From[n], step.Inputs[n]))];
            if (!parts.Contains(gradient, ReferenceEqualityComparer.Instance))
            {
                sums.Free(gradient);
            }

            for (int n = 0; n < parts.Length; n++)
            {
                sums.Add(step.From[n], parts[n]);
            }
        }

        return _sources.Select(sums.Of);
    }

    /// <summary>
    /// For what the fused pass cannot do: run again after its buffers went back to the pool, or leave a graph.
    /// </summary>
    private IEnumerable<Tensor?> PlainBackward(List<Tensor> given, bool createGraph)
    {
        using var recording = enable_grad();

        // Views, so that a source which was computed from another gets only its own share.
        Tensor[] values = [.. _values.Select(value => value.view(value.shape))];
        foreach (Step step in _steps)
        {
            values[step.To] = step.Call(
                new TensorKernels(),
                [.. step.From.Zip(step.Inputs, (from, input) => values[from].view(input.shape))]
            );
        }

        Tensor[] outputs = Array.ConvertAll(_outputs, output => values[output.Value].view(output.Tensor.shape));
        Tensor[] learned = [.. _sources.Select(source => values[source]).Where(source => source.requires_grad)];
        var gradients = new Queue<Tensor>(
            autograd.grad(outputs, learned, given, createGraph, createGraph, allow_unused: true)
        );
        return [.. _sources.Select(source => values[source].requires_grad ? gradients.Dequeue() : null)];
    }

    /// <param name="From">The value that each input is, or is a view of.</param>
    private sealed record Step(
        TapedOperation Operation,
        Tensor[] Inputs,
        int[] From,
        int To,
        Func<IKernels, Tensor[], Tensor> Call
    );

    private sealed class Node : autograd.MultiTensorFunction<Node>
    {
        // Our handles of the last node's gradients. Freed early, their memory serves the next node while it is in the
        // cache.
        [ThreadStatic]
        private static Tensor?[]? s_handedOver;

        public override string Name => nameof(Tape);

        public override List<Tensor> forward(autograd.AutogradContext ctx, params object[] vars)
        {
            ctx.save_data(Name, vars[0]);
            return
            [
                .. ((Tape)vars[0])._outputs.Select(output =>
                    output.Tensor.requires_grad ? output.Tensor.detach() : output.Tensor
                ),
            ];
        }

        // libtorch leaves gradients enabled here only under create_graph.
        public override List<Tensor> backward(autograd.AutogradContext ctx, List<Tensor> grad_outputs)
        {
            Array.ForEach(s_handedOver ?? [], tensor => tensor?.Dispose());
            s_handedOver = null;
            var tape = (Tape)ctx.get_data(Name);

            // For a GPU this is a thread of libtorch's, where no other scope would free the temporaries.
            using var scope = NewDisposeScope();
            List<Tensor?> gradients = [null, .. tape.Gradients(grad_outputs, createGraph: is_grad_enabled())];
            scope.MoveToOuter(gradients.OfType<Tensor>());
            s_handedOver = [.. grad_outputs, .. gradients];
            return gradients!;
        }
    }
}
