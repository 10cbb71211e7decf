using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>One call of a fused kernel, which TorchSharp's autograd sees as a single node.</summary>
internal abstract class FusedOperation(ThreadTeam team, BufferPool pool) : IDisposable
{
    private (Tensor[] Inputs, Func<IKernels, Tensor[], Tensor> Call) _definition;
    private bool _spent;

    protected ThreadTeam Team { get; } = team;

    protected BufferPool Pool { get; } = pool;

    /// <summary>What the forward pass keeps for the backward pass.</summary>
    protected Workspace Kept { get; } = new(pool);

    /// <param name="inputs">They must be contiguous, and stay undisposed until the last backward pass has run.</param>
    /// <param name="call">The same operation on any kernels and inputs.</param>
    public Tensor Run(Tensor[] inputs, Func<IKernels, Tensor[], Tensor> call)
    {
        if (is_grad_enabled() && Array.Exists(inputs, input => input.requires_grad))
        {
            _definition = (inputs, call);
            return Node.apply([this, .. inputs]);
        }

        using (this)
        {
            return Forward(keep: false);
        }
    }

    public void Dispose()
    {
        _spent = true;
        Kept.Dispose();
    }

    protected abstract Tensor Forward(bool keep);

    /// <summary>The gradient of each input, in order, or null where none is needed. It runs at most once.</summary>
    protected abstract IEnumerable<Tensor?> Backward(Tensor gradient);

    /// <summary>For what the fused pass cannot do: run again after its buffers went back to the pool, or leave a graph.</summary>
    private IEnumerable<Tensor?> PlainBackward(Tensor gradient, bool createGraph)
    {
        using var recording = enable_grad();

        // Views, so that an input which was computed from another gets only its own share.
        Tensor[] inputs = Array.ConvertAll(_definition.Inputs, input => input.view(input.shape));
        Tensor[] learned = Array.FindAll(inputs, input => input.requires_grad);
        Tensor output = _definition.Call(new TensorKernels(), inputs);
        var gradients = new Queue<Tensor>(autograd.grad([output], learned, [gradient], createGraph, createGraph));
        return [.. inputs.Select(input => input.requires_grad ? gradients.Dequeue() : null)];
    }

    private sealed class Node : autograd.SingleTensorFunction<Node>
    {
        // Our handles of the last node's gradients. Freed early, their memory serves the next node while it is in the cache.
        [ThreadStatic]
        private static Tensor?[]? s_handedOver;

        public override string Name => nameof(FusedOperation);

        public override Tensor forward(autograd.AutogradContext ctx, params object[] vars)
        {
            ctx.save_data(Name, vars[0]);
            return ((FusedOperation)vars[0]).Forward(keep: true);
        }

        // libtorch leaves gradients enabled here only under create_graph.
        public override List<Tensor> backward(autograd.AutogradContext ctx, Tensor grad_output)
        {
            Array.ForEach(s_handedOver ?? [], tensor => tensor?.Dispose());
            s_handedOver = null;
            using var operation = (FusedOperation)ctx.get_data(Name);
            bool createGraph = is_grad_enabled();
            Tensor packed = grad_output.is_contiguous() ? grad_output : grad_output.contiguous();
            List<Tensor?> gradients =
            [
                null,
                .. operation._spent || createGraph
                    ? operation.PlainBackward(grad_output, createGraph)
                    : operation.Backward(packed),
            ];
            s_handedOver = [grad_output, packed, .. gradients];
            return gradients!;
        }
    }
}
