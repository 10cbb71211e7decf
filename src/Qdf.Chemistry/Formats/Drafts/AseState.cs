using System.Collections.Immutable;

namespace Qdf.Chemistry.Formats;

/// <summary>Velocities and frozen atoms, in the per-atom columns that ASE keeps them in.</summary>
internal static class AseState
{
    /// <summary>False for an atom, or for a direction of one, that is held.</summary>
    public const string MoveMask = "move_mask";

    private const string Momenta = "momenta";

    /// <summary>In ASE's unit of time, Å √(u/eV).</summary>
    private const double Femtosecond = 0.09822694788464063;

    public static QdfMolecule AddTo(QdfMolecule molecule, MoleculeDraft draft)
    {
        OrderedDictionary<string, List<double>> columns = draft.Arrays.Columns;
        if (columns.GetValueOrDefault(Momenta) is { } momenta && momenta.Count == 3 * molecule.AtomCount)
        {
            double[] masses = Masses(molecule, columns.GetValueOrDefault("masses") ?? []);
            QdfPoint Velocity(QdfPoint momentum, int atom) => Femtosecond / masses[atom] * momentum;
            molecule = molecule with { Velocities = [.. QdfPoint.FromComponents(momenta).Select(Velocity)] };
        }

        if (!columns.Remove(MoveMask, out List<double>? mask))
        {
            return molecule;
        }

        double[] free = [.. mask.Chunk(mask.Count / molecule.AtomCount).Select(directions => directions.Average())];
        if (free.Any(share => share is > 0 and < 1))
        {
            draft.Drop("A constraint on some directions of an atom", "only whole atoms can be frozen");
        }

        var frozen = free.Index().Where(atom => atom.Item == 0).Select(atom => new QdfConstraint([atom.Index + 1]));
        return molecule with { Constraints = [.. frozen, .. molecule.Constraints] };
    }

    /// <summary>The molecule's own columns, with the momenta of its velocities in place of any that it had.</summary>
    public static IEnumerable<KeyValuePair<string, ImmutableArray<double>>> AtomColumns(QdfMolecule molecule)
    {
        if (molecule.Velocities is not { } velocities)
        {
            return molecule.AtomProperties;
        }

        double[] masses = Masses(molecule, molecule.AtomProperties.GetValueOrDefault("masses", []));
        var momenta = QdfPoint.ToComponents(velocities.Select((velocity, i) => masses[i] / Femtosecond * velocity));
        return molecule.AtomProperties.Where(column => !Same(column.Key, Momenta)).Append(new(Momenta, [.. momenta]));
    }

    private static double[] Masses(QdfMolecule molecule, IReadOnlyList<double> stated) =>
        stated.Count == molecule.AtomCount && stated.All(mass => mass > 0)
            ? [.. stated]
            : [.. molecule.Atoms.Select(atom => Elements.Mass(atom.AtomicNumber))];
}
