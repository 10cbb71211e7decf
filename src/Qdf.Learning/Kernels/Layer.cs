using static TorchSharp.torch;

namespace Qdf.Learning.Kernels;

/// <summary>y = activation(Wx + b).</summary>
/// <param name="Weight">[outputs, inputs], or [groups, inputs, outputs] for one matrix per group of rows.</param>
/// <param name="Bias">[outputs], or [kinds, outputs] with <see cref="Kinds"/>.</param>
/// <param name="Activation">What follows the product.</param>
internal sealed record Layer(Tensor Weight, Tensor? Bias = null, Activation Activation = Activation.None)
{
    /// <summary>Keeps the variance of a sum of two terms near that of one.</summary>
    public const float ResidualScale = 0.7f;

    /// <summary>Whether a single matrix is [inputs, outputs], like that of a group.</summary>
    public bool InputsFirst { get; init; }

    /// <summary>For each row, which bias it takes.</summary>
    public BatchArray<int>? Kinds { get; init; }

    /// <summary>The same weight as [inputs, outputs], if it is at hand. It saves the fused kernels a copy.</summary>
    public Tensor? Transposed { get; init; }
}
