using static TorchSharp.torch;

namespace Qdf.Learning.Kernels;

/// <summary>One call of a fused kernel, with its backward pass. A <see cref="Tape"/> records it.</summary>
internal abstract class TapedOperation : IDisposable
{
    /// <param name="inputs">
    /// They must be contiguous, and stay undisposed until the last backward pass has run. Null for one that is left
    /// out.
    /// </param>
    /// <param name="call">The same operation on any kernels and inputs.</param>
    public Tensor Run(Tensor?[] inputs, Func<IKernels, Tensor[], Tensor> call)
    {
        if (is_grad_enabled() && Array.Exists(inputs, input => input is { requires_grad: true }))
        {
            return Tape.Record(this, [.. inputs.OfType<Tensor>()], Forward(keep: true), Again);
        }

        using (this)
        {
            return Forward(keep: false);
        }

        Tensor Again(IKernels kernels, Tensor[] present)
        {
            int next = 0;
            return call(kernels, Array.ConvertAll(inputs, input => input is null ? null! : present[next++]));
        }
    }

    /// <summary>
    /// The gradient of each input that is present, in order, or null where none is needed. It runs at most once. Each
    /// is a new tensor, but for one that may be the given gradient itself.
    /// </summary>
    /// <param name="sumOf">Gives an input's gradient so far. Adding to it takes the place of returning one.</param>
    public abstract IEnumerable<Tensor?> Backward(Tensor gradient, Func<int, Tensor> sumOf);

    /// <summary>
    /// Whether the kernels will throw this failure of a backward pass later. Thrown into libtorch, it ends the process.
    /// </summary>
    public virtual bool Postpones(Exception failure) => false;

    /// <summary>Frees what the forward pass kept for the backward pass.</summary>
    public virtual void Dispose() { }

    protected abstract Tensor Forward(bool keep);
}
