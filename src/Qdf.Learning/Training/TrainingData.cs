using Qdf.Chemistry;

namespace Qdf.Learning.Training;

/// <summary>A molecule with one label per target, in the targets' order.</summary>
internal sealed record LabelledMolecule(QdfMolecule Molecule, double[] Labels);

/// <summary>Checked and split data. Train and Validation are never empty, and Train holds every element of the other two.</summary>
internal sealed record TrainingData(
    IReadOnlyList<(string Name, string? Unit)> Targets,
    IReadOnlyList<LabelledMolecule> Train,
    IReadOnlyList<LabelledMolecule> Validation,
    IReadOnlyList<LabelledMolecule> Test);
