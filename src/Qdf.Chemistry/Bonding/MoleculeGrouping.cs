namespace Qdf.Chemistry.Bonding;

/// <summary>What a split keeps together.</summary>
/// <remarks>ConvertTo-Json writes an enumeration of 64 bits as words, and any other as a number.</remarks>
public enum MoleculeGrouping : long
{
    None,

    /// <summary>
    /// The same bond graph, whatever the ids, the order of atoms, the conformation or the stereochemistry.
    /// </summary>
    Molecule,
    Formula,
    Id,
}

internal static class MoleculeGroups
{
    /// <summary>Names a molecule's group. Null leaves every molecule to itself.</summary>
    public static Func<QdfMolecule, string>? Key(this MoleculeGrouping grouping) =>
        grouping switch
        {
            MoleculeGrouping.Molecule => molecule => $"{GraphHash.Of(molecule):x16}",
            MoleculeGrouping.Formula => molecule => molecule.Formula,
            MoleculeGrouping.Id => molecule => molecule.Id,
            _ => null,
        };
}
