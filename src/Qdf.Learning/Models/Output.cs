using static TorchSharp.torch;

namespace Qdf.Learning.Models;

/// <summary>One run of a network over a batch.</summary>
/// <param name="Values">[molecules, targets], before each target's scale and element terms.</param>
/// <param name="Pooled">The last layer summed over each molecule, and the number of terms in each sum.</param>
internal sealed record ForwardPass(Architecture Architecture, Tensor Values, Lazy<(Tensor Sums, Tensor Counts)> Pooled);

/// <summary>Something to read off a forward pass, with one row a molecule. A pass serves any number of them.</summary>
internal sealed record Output(Func<ForwardPass, Tensor> Read)
{
    public static Output Values { get; } = new(pass => pass.Values);

    /// <summary>The last layer, summed over the molecule.</summary>
    public static Output Sums { get; } = new(pass => pass.Pooled.Value.Sums);

    /// <summary>The last layer, summed over the molecule, or averaged if no target grows with size.</summary>
    public static Output Descriptor { get; } = new(pass =>
    {
        (Tensor sums, Tensor counts) = pass.Pooled.Value;
        return pass.Architecture.Targets.Any(target => target.GrowsWithSize) ? sums : sums / counts;
    });
}
