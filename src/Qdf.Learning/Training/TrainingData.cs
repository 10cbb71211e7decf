using Qdf.Chemistry;
using Qdf.Learning.Domain;
using Qdf.Learning.Families;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Training;

/// <summary>A molecule with one label per target, in the targets' order.</summary>
internal sealed record LabelledMolecule(QdfMolecule Molecule, double[] Labels);

/// <summary>
/// Checked and split data. Train and Validation are never empty, and Train holds every element of the other two.
/// </summary>
internal sealed record TrainingData(
    IReadOnlyList<(string Name, string? Unit)> Targets,
    IReadOnlyList<LabelledMolecule> Train,
    IReadOnlyList<LabelledMolecule> Validation,
    IReadOnlyList<LabelledMolecule> Test
)
{
    public TrainingRules Rules { get; init; } = TrainingRules.Of(TrainingRules.CurrentVersion);

    public IEnumerable<LabelledMolecule> All => Train.Concat(Validation).Concat(Test);

    /// <summary>The first target whose forces or stress some training molecule has.</summary>
    public int? ForceTarget =>
        Enumerable
            .Range(0, Targets.Count)
            .Cast<int?>()
            .FirstOrDefault(t => Train.Any(example => example.Molecule.HasDerivativesOf(Targets[t!.Value].Name)));

    /// <summary>
    /// The target that stands for the molecules' densities. Its label is the number of electrons in the neutral atoms.
    /// </summary>
    public int? DensityTarget =>
        Targets.ToList().IndexOf(Density) is >= 0 and int t && Train[0].Molecule.Density is not null ? t : null;

    /// <summary>The name and unit of that target.</summary>
    public static (string Name, string? Unit) Density => (QdfDensity.Target, "% of electrons");

    /// <summary>The preset for a user who names none.</summary>
    public static QdfPreset SuitablePreset(
        IEnumerable<QdfMolecule> molecules,
        IReadOnlyList<(string Name, string? Unit)> targets
    ) =>
        targets.Contains(Density)
        || molecules.Any(molecule =>
            molecule.Cell is not null || targets.Any(target => molecule.HasDerivativesOf(target.Name))
        )
            ? QdfPreset.Polar
            : QdfPreset.Pair;

    /// <summary>With about this many training molecules at most, among them every element and lone atom.</summary>
    public TrainingData Thinned(int most)
    {
        if (Train.Count <= most)
        {
            return this;
        }

        var sample = DomainSample.Of([.. Train.Select(example => example.Molecule)], most);
        HashSet<QdfMolecule> kept = new([.. sample.Typical, .. sample.Rare], ReferenceEqualityComparer.Instance);
        return this with { Train = [.. Train.Where(example => kept.Contains(example.Molecule))] };
    }

    /// <summary>Whether these settings learn atomic charges, and some training molecule has them.</summary>
    public bool HasChargesFor(QdfSettings settings) =>
        settings.LearnsCharges() && Train.Any(example => ChargeLabel.Of(example.Molecule) is not null);

    /// <summary>The same as <see cref="ForceTarget"/>, if these settings learn forces.</summary>
    public int? ForceTargetFor(QdfSettings settings) =>
        ModelFamilies.Of(settings).HasForces && settings.ForceWeight > 0 ? ForceTarget : null;
}
