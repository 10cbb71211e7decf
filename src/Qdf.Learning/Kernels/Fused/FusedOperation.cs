using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>One call of a fused kernel, with its backward pass.</summary>
internal abstract class FusedOperation(ThreadTeam team, BufferPool pool) : IDisposable
{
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
            return Tape.Record(this, inputs, Forward(keep: true), call);
        }

        using (this)
        {
            return Forward(keep: false);
        }
    }

    /// <summary>
    /// The gradient of each input, in order, or null where none is needed. It runs at most once. Each is a new tensor,
    /// but for one that may be the given gradient itself.
    /// </summary>
    /// <param name="sumOf">Gives an input's gradient so far. Adding to it takes the place of returning one.</param>
    public abstract IEnumerable<Tensor?> Backward(Tensor gradient, Func<int, Tensor> sumOf);

    public void Dispose() => Kept.Dispose();

    protected abstract Tensor Forward(bool keep);
}
