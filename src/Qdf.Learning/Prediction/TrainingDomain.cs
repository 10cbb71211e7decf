using Qdf.Chemistry;

namespace Qdf.Learning.Prediction;

/// <summary>What a model's training molecules looked like, so that a very different input can be flagged.</summary>
public sealed record TrainingDomain(int MinAtoms, int MaxAtoms)
{
    internal static TrainingDomain Of(IReadOnlyList<QdfMolecule> molecules, TrainingDomain? inherited = null) => new(
        Math.Min(molecules.Min(molecule => molecule.AtomCount), inherited?.MinAtoms ?? int.MaxValue),
        Math.Max(molecules.Max(molecule => molecule.AtomCount), inherited?.MaxAtoms ?? 0));
}
