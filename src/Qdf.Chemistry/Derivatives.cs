using System.Collections.Immutable;

namespace Qdf.Chemistry;

/// <summary>Keeps a molecule's forces and stress in step with the energy that they are derivatives of.</summary>
internal static class Derivatives
{
    public static bool HasDerivatives(this QdfMolecule molecule) =>
        molecule.Forces is not null || molecule.Stress is not null;

    public static bool HasDerivativesOf(this QdfMolecule molecule, string label) =>
        label.Equals(molecule.EnergyLabel, StringComparison.OrdinalIgnoreCase);

    public static QdfMolecule WithoutDerivatives(this QdfMolecule molecule) =>
        molecule with
        {
            Forces = null,
            Stress = null,
            EnergyLabel = null,
        };

    public static QdfMolecule WithScaledDerivatives(this QdfMolecule molecule, double factor) =>
        factor == 1
            ? molecule
            : molecule with
            {
                Forces = molecule.Forces?.Select(force => factor * force).ToImmutableArray(),
                Stress = molecule.Stress?.Select(component => factor * component).ToImmutableArray(),
            };

    /// <summary>What is wrong with the arrays of a molecule that was not read from a file, or null.</summary>
    public static string? FindMisfit(this QdfMolecule molecule) =>
        molecule switch
        {
            { Forces: { } forces } when forces.Length != molecule.AtomCount => "it has not one force for each atom",
            { Velocities: { } velocities } when velocities.Length != molecule.AtomCount =>
                "it has not one velocity for each atom",
            _ when molecule.Constraints.Any(constraint => constraint.Atoms.Max() > molecule.AtomCount) =>
                "a constraint names an atom that it lacks",
            { Stress.Length: not 9 } => "its stress has not 9 components",
            { EnergyLabel: { } label } when !molecule.Properties.ContainsKey(label) =>
                "it lacks the label that its forces belong to",
            _ when molecule.AtomProperties.Values.Any(values =>
                    values.IsEmpty || values.Length % molecule.AtomCount != 0
                ) => "a per-atom array does not fit its atoms",
            _ when !Numbers(molecule).All(double.IsFinite) => "an array has a number that is not finite",
            _ => null,
        };

    private static IEnumerable<double> Numbers(QdfMolecule molecule) =>
        QdfPoint
            .ToComponents(molecule.Forces ?? [])
            .Concat(QdfPoint.ToComponents(molecule.Velocities ?? []))
            .Concat(molecule.Stress ?? [])
            .Concat(molecule.Cell?.Components ?? [])
            .Concat(molecule.AtomProperties.Values.SelectMany(values => values));
}
