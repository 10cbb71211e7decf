using static TorchSharp.torch;

namespace Qdf.Learning.Models;

/// <summary>One run of a network over a batch.</summary>
/// <param name="Values">[molecules, targets], before each target's scale and element terms.</param>
/// <param name="Pooled">The last layer summed over each molecule, and the number of terms in each sum.</param>
internal sealed record ForwardPass(Architecture Architecture, Tensor Values, Lazy<(Tensor Sums, Tensor Counts)> Pooled)
{
    /// <summary>Of the target with forces, before its scale: [atoms, 3] and [molecules, 9].</summary>
    public Lazy<(Tensor Forces, Tensor Virials)>? Derivatives { get; init; }

    /// <summary>
    /// Of a model that places charges: [atoms, 1] in e, and for each molecule what training keeps small.
    /// </summary>
    public (Tensor Values, Lazy<Tensor> Strain)? Charges { get; init; }

    /// <summary>Of a model that was trained on densities.</summary>
    public Lazy<LobeDensity>? Density { get; init; }

    /// <summary>Of the solvent's head, whose free energy is part of the values.</summary>
    public ForwardPass? Solvation { get; init; }
}

/// <summary>
/// Something to read off a forward pass, with one row a molecule or an atom. A pass serves any number of them.
/// </summary>
internal sealed record Output(Func<ForwardPass, Tensor> Read)
{
    public static Output Values { get; } = new(pass => pass.Values);

    /// <summary>The last layer, summed over the molecule.</summary>
    public static Output Sums { get; } = new(pass => pass.Pooled.Value.Sums);

    /// <summary>The same of the solvent's head.</summary>
    public static Output SolvationSums { get; } = new(pass => pass.Solvation!.Pooled.Value.Sums);

    /// <summary>The last layer, summed over the molecule, or averaged if no target grows with size.</summary>
    public static Output Descriptor { get; } =
        new(pass =>
        {
            (Tensor sums, Tensor counts) = pass.Pooled.Value;
            return pass.Architecture.Targets.Any(target => target.GrowsWithSize) ? sums : sums / counts;
        });

    public static Output Forces { get; } =
        new(pass => pass.Derivatives!.Value.Forces) { PerAtom = true, IsDerivative = true };

    public static Output Virials { get; } = new(pass => pass.Derivatives!.Value.Virials) { IsDerivative = true };

    /// <summary>A model that has not learned them gives none.</summary>
    public static Output Charges { get; } = new(pass => pass.Charges!.Value.Values) { PerAtom = true };

    /// <summary>Of molecules that all have a known density.</summary>
    public static Output DensityError { get; } =
        new(pass => pass.Density!.Value.Errors(known => known.Read(0, known.PointCount)).Share);

    /// <summary>The same from a few thousand points, which is close enough for a learning curve.</summary>
    public static Output RoughDensityError { get; } =
        new(pass => pass.Density!.Value.Errors(known => known.Read(0, Math.Min(known.PointCount, 4096))).Share);

    public bool PerAtom { get; private init; }

    /// <summary>Whether the pass must keep what a backward pass needs.</summary>
    public bool IsDerivative { get; private init; }
}
