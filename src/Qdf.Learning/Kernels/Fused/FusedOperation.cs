using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>One call of a fused kernel, which TorchSharp's autograd sees as a single node.</summary>
internal abstract class FusedOperation(ThreadTeam team, BufferPool pool) : IDisposable
{
    protected ThreadTeam Team { get; } = team;

    protected BufferPool Pool { get; } = pool;

    /// <summary>What the forward pass keeps for the backward pass.</summary>
    protected Workspace Kept { get; } = new(pool);

    /// <summary>The inputs must be contiguous, and stay undisposed until the backward pass has run.</summary>
    public Tensor Run(params Tensor[] inputs)
    {
        if (is_grad_enabled() && Array.Exists(inputs, input => input.requires_grad))
        {
            return Node.apply([this, .. inputs]);
        }

        using (this)
        {
            return Forward(keep: false);
        }
    }

    public void Dispose() => Kept.Dispose();

    protected abstract Tensor Forward(bool keep);

    /// <summary>The gradient of each input, in order, or null where none is needed. It runs at most once.</summary>
    protected abstract IEnumerable<Tensor?> Backward(Tensor gradient);

    private sealed class Node : autograd.SingleTensorFunction<Node>
    {
        public override string Name => nameof(FusedOperation);

        public override Tensor forward(autograd.AutogradContext ctx, params object[] vars)
        {
            ctx.save_data(Name, vars[0]);
            return ((FusedOperation)vars[0]).Forward(keep: true);
        }

        public override List<Tensor> backward(autograd.AutogradContext ctx, Tensor grad_output)
        {
            using var operation = (FusedOperation)ctx.get_data(Name);
            List<Tensor?> gradients = [null, .. operation.Backward(grad_output.contiguous())];
            return gradients!;
        }
    }
}
