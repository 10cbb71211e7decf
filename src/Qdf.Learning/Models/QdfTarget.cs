using System.Collections.Immutable;

namespace Qdf.Learning.Models;

/// <summary>
/// One predicted quantity. Its value is Scale × the network's output plus the sum of the atoms' ElementTerms (their
/// mean if it does not grow with size). That last step runs in double precision, so that total energies keep their
/// digits.
/// </summary>
public sealed record QdfTarget(string Name, string? Unit, bool GrowsWithSize)
{
    public double Scale { get; init; } = 1;

    /// <summary>One term per element of the model, or none.</summary>
    public ImmutableArray<double> ElementTerms { get; init; } = [];

    /// <summary>
    /// Whether the model learned this target's forces, and so can give them. Its scale is then that of the forces.
    /// </summary>
    public bool HasForces { get; init; }

    /// <summary>Whether the model learned atomic charges along with this target, and so can give them.</summary>
    public bool HasCharges { get; init; }

    /// <summary>
    /// The energies of the lone atoms in training, by element. An atom with no neighbour in reach has exactly that.
    /// </summary>
    public ImmutableSortedDictionary<string, double> AtomEnergies { get; init; } =
        ImmutableSortedDictionary<string, double>.Empty;

    /// <summary>
    /// Whether this is the electron density and no number. Its element terms are then the electrons of each neutral
    /// atom, and its errors are the misplaced share of all electrons, in percent.
    /// </summary>
    public bool IsDensity { get; init; }

    public override string ToString() => Name;
}
