using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;

namespace Qdf.Learning.Runs;

/// <summary>Chooses the targets, and reads their values off the molecules.</summary>
internal static class TrainingLabels
{
    private const string DefaultTarget = "AtomizationEnergy";

    /// <summary>The targets as the data spells them, each with the unit that most molecules give it.</summary>
    public static (string Name, string? Unit)[] Choose(
        IReadOnlyList<QdfMolecule> molecules,
        IReadOnlyList<string>? wanted,
        QdfModel? initialModel
    )
    {
        string[] labels =
        [
            .. molecules.SelectMany(molecule => molecule.Properties.Keys).Distinct(StringComparer.OrdinalIgnoreCase),
        ];

        // A number of that name, such as the density of a liquid, comes first.
        bool densities =
            !labels.Contains(QdfDensity.Target, StringComparer.OrdinalIgnoreCase)
            && molecules.Any(m => m.Density is not null);
        labels = densities ? [.. labels, QdfDensity.Target] : labels;
        if (labels.Length == 0)
        {
            throw new QdfException(
                RunErrors.TargetNotFound,
                "The molecules have no labels to learn. Join a CSV of labels with Import-QdfDataset -LabelPath."
            );
        }

        string? Find(string name) =>
            labels.FirstOrDefault(label => label.Equals(name, StringComparison.OrdinalIgnoreCase));
        wanted ??= labels switch
        {
            [_] => labels,
            _ when initialModel?.Targets.All(target => Find(target.Name) is not null) == true =>
            [
                .. initialModel.Targets.Select(target => target.Name),
            ],
            _ when Find(DefaultTarget) is not null => [DefaultTarget],
            _ when molecules
                    .Select(molecule => molecule.EnergyLabel)
                    .OfType<string>()
                    .ToHashSet(StringComparer.OrdinalIgnoreCase)
                    is { Count: 1 } energy => [.. energy],
            _ => throw new QdfException(
                RunErrors.AmbiguousTarget,
                $"The molecules have several labels. Choose one or more with -Target: {string.Join(", ", labels)}."
            ),
        };
        return
        [
            .. wanted
                .Select(name =>
                    Find(name)
                    ?? throw new QdfException(
                        RunErrors.TargetNotFound,
                        $"No molecule has a label '{name}'. {Spelling.Suggest(name, labels)}"
                    )
                )
                .Select(name =>
                    densities && name == QdfDensity.Target
                        ? TrainingData.Density
                        : (name, CommonestUnit(molecules, name))
                ),
        ];
    }

    /// <summary>
    /// Null, after telling <paramref name="reject"/> why, for a molecule that cannot be learned from.
    /// </summary>
    public static LabelledMolecule? Read(
        QdfMolecule molecule,
        (string Name, string? Unit)[] targets,
        Action<QdfException> reject
    )
    {
        double[] labels = new double[targets.Length];
        foreach ((int index, (string name, string? unit)) in targets.Index())
        {
            if (targets[index] == TrainingData.Density && molecule.Density is { } density)
            {
                labels[index] = density.AtomElectrons.Sum();
                continue;
            }

            if (!molecule.Properties.TryGetValue(name, out labels[index]) || !double.IsFinite(labels[index]))
            {
                reject(
                    new QdfException(
                        RunErrors.MissingTargetLabel,
                        $"'{molecule.Id}' has no value for {name}, and is left out.",
                        molecule.Source
                    )
                );
                return null;
            }

            if (UnitOf(molecule, name) is var own && own != unit)
            {
                reject(
                    new QdfException(
                        RunErrors.MixedTargetUnits,
                        $"'{molecule.Id}' has {name} in {own ?? "an unknown unit"} and the others in "
                            + $"{unit ?? "an unknown unit"}, so it is left out. Give all molecules one unit.",
                        molecule.Source
                    )
                );
                return null;
            }
        }

        return new LabelledMolecule(molecule, labels);
    }

    private static string? UnitOf(QdfMolecule molecule, string name) =>
        molecule.Units.GetValueOrDefault(name) is { } unit ? EnergyUnits.Find(unit) ?? unit : null;

    private static string? CommonestUnit(IReadOnlyList<QdfMolecule> molecules, string name) =>
        molecules
            .Where(molecule => molecule.Properties.ContainsKey(name))
            .GroupBy(molecule => UnitOf(molecule, name))
            .OrderByDescending(group => group.Count())
            .ThenByDescending(group => group.Key, StringComparer.Ordinal)
            .First()
            .Key;
}
