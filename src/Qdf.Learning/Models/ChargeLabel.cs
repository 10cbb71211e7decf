using System.Collections.Immutable;
using Qdf.Chemistry;

namespace Qdf.Learning.Models;

/// <summary>Atomic charges as a label: a number for each atom, in e, under one of ASE's two names.</summary>
internal static class ChargeLabel
{
    private static readonly string[] Names = ["charges", "charge"];

    // In e. It allows for rounding and for a grid, but not for a missing total charge.
    private const double Tolerance = 0.1;

    public static ImmutableArray<double>? Of(QdfMolecule molecule) =>
        Array.Find(Names, molecule.AtomProperties.ContainsKey) is { } name ? molecule.AtomProperties[name] : null;

    /// <summary>With these in place of its own, or with none.</summary>
    public static QdfMolecule With(QdfMolecule molecule, ImmutableArray<double>? charges)
    {
        var others = molecule.AtomProperties.Where(entry =>
            !Names.Contains(entry.Key, StringComparer.OrdinalIgnoreCase)
        );
        return molecule with
        {
            AtomProperties = LabelDictionary.Of(charges is { } known ? others.Append(new(Names[0], known)) : others),
        };
    }

    /// <summary>Why the molecule's charges cannot be learned, or null.</summary>
    public static QdfException? Check(QdfMolecule molecule) =>
        Of(molecule) is not { } charges
        || (charges.Length == molecule.AtomCount && Math.Abs(charges.Sum() - molecule.Charge) < Tolerance)
            ? null
            : new QdfException(
                LearningErrors.InvalidCharges,
                FormattableString.Invariant(
                    $"'{molecule.Id}' has {molecule.AtomCount} atoms and a charge of {molecule.Charge}, "
                )
                    + FormattableString.Invariant(
                        $"but {charges.Length} atomic charges that sum to {charges.Sum():F2}. "
                    )
                    + "It is left out. State its charge, or train with -ChargeWeight 0.",
                molecule.Source
            );
}
