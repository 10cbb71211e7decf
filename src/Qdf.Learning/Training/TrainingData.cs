using Qdf.Chemistry;

namespace Qdf.Learning.Training;

/// <summary>A molecule with one label per target, in the targets' order.</summary>
internal sealed record LabelledMolecule(QdfMolecule Molecule, double[] Labels);

/// <summary>Checked and split data. Train and Validation are never empty, and Train holds every element of the other two.</summary>
internal sealed record TrainingData(
    IReadOnlyList<(string Name, string? Unit)> Targets,
    IReadOnlyList<LabelledMolecule> Train,
    IReadOnlyList<LabelledMolecule> Validation,
    IReadOnlyList<LabelledMolecule> Test)
{
    /// <summary>
    /// The version of the rules for splitting, fitting element terms and fine-tuning. Resuming works these out again, so a
    /// run keeps those that it began with. Version 2 sets lone atoms and wild labels aside, and spares an initial model.
    /// </summary>
    public const int CurrentRules = 2;

    public int Rules { get; init; } = CurrentRules;

    public IEnumerable<LabelledMolecule> All => Train.Concat(Validation).Concat(Test);
}
