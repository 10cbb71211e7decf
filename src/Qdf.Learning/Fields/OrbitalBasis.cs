namespace Qdf.Learning.Fields;

/// <summary>One type of basis function, φ = D^(q-1) exp(-ζD²), shared by all atoms of an element.</summary>
internal sealed record BasisFunction(string Element, string Shell, int Q, double InitialZeta);

/// <summary>The types of basis function of a model, element by element.</summary>
internal sealed class OrbitalBasis
{
    public OrbitalBasis(BasisFunction[][] byElement)
    {
        Functions = [.. byElement.SelectMany(functions => functions)];
        Starts = Offsets.Of(byElement, functions => functions.Length);
        Widest = byElement.Max(functions => functions.Length);
    }

    public BasisFunction[] Functions { get; }

    /// <summary>As in the authors' orbital dictionary: C1s0, O2p3.</summary>
    public IReadOnlyList<string> Names => Array.ConvertAll(Functions, function => function.Element + function.Shell);

    /// <summary>Element e owns the types from Starts[e] up to Starts[e + 1].</summary>
    public int[] Starts { get; }

    /// <summary>The largest number of types that one element has.</summary>
    public int Widest { get; }

    /// <summary>Functions are multiplied by (1 - (D / Cutoff)²)², which is 1 for an infinite cutoff.</summary>
    public double Cutoff { get; init; } = double.PositiveInfinity;

    /// <summary>Whether each function of each atom is scaled to unit length over the molecule's grid.</summary>
    public bool NormalizedOnGrid { get; init; }
}
