using System.Collections.Immutable;
using Qdf.Chemistry.Bonding;

namespace Qdf.Chemistry.Smiles;

/// <summary>Takes the counter-ions and solvent from a structure.</summary>
internal static class LargestFragment
{
    /// <summary>The part between dots with the most heavy atoms. If one is no SMILES by itself, the whole.</summary>
    public static string Of(string smiles)
    {
        static (int Heavy, int All) Size(SmilesGraph graph) => (graph.AtomicNumbers.Count(z => z > 1), graph.Count);
        string[] parts = smiles.Split('.');
        return parts.Length > 1 && parts.All(SmilesParser.IsValid)
            ? parts.MaxBy(part => Size(SmilesParser.Parse(part)))!
            : smiles;
    }

    /// <summary>The part with the most heavy atoms, or null if its charge or spin cannot be told.</summary>
    public static QdfMolecule? Of(QdfMolecule molecule)
    {
        BondTable? table = molecule.Bonding is { Bonds.IsEmpty: false } stated ? stated : null;
        int Element(int atom) => molecule.Atoms[atom].AtomicNumber;
        List<int[]> parts = Parts(molecule, table);
        int[] kept = parts.MaxBy(part => (part.Count(atom => Element(atom) > 1), part.Length))!;
        if (parts.Count == 1)
        {
            return molecule;
        }

        // Without formal charges, a lone atom is taken for its usual ion, and a molecule must have an even shell.
        List<int[]> dropped = parts.FindAll(part => part != kept);
        int ChargeOf(int[] part) =>
            table is not null ? part.Sum(atom => table.Charges[atom])
            : part is [var lone] ? Valence.IonCharge(Element(lone))
            : 0;
        bool IsKnown(int[] part) =>
            (part.Sum(Element) - ChargeOf(part)) % 2 == 0
            && (ChargeOf(part) != 0 || !part.Any(atom => Valence.IsMetal(Element(atom))));
        bool isClear = table is null
            ? dropped.TrueForAll(IsKnown)
                && (molecule.Charge == 0 || dropped.TrueForAll(part => part is [_] || IsWater(part)))
            : table.Charges.Sum() == molecule.Charge;
        bool IsWater(int[] part) => part.Select(Element).Order().SequenceEqual([1, 1, 8]);
        int unpaired = table is null ? 0 : dropped.Sum(part => part.Sum(atom => table.Unpaired[atom]));
        Dictionary<int, int> places = kept.Index().ToDictionary(atom => atom.Item, atom => atom.Index);
        ImmutableArray<T> Kept<T>(ImmutableArray<T> values) =>
            [
                .. values
                    .Chunk(values.Length / molecule.AtomCount)
                    .Where((_, i) => places.ContainsKey(i))
                    .SelectMany(own => own),
            ];
        StatedBond Renumbered(StatedBond bond) => new(places[bond.First], places[bond.Second], bond.Order);
        QdfConstraint Moved(QdfConstraint held) =>
            new([.. held.Atoms.Select(atom => places[atom - 1] + 1)], held.Value);
        var bonds = table?.Bonds.Where(bond => places.ContainsKey(bond.First) && places.ContainsKey(bond.Second));
        var constraints = molecule.Constraints.Where(held => held.Atoms.All(atom => places.ContainsKey(atom - 1)));
        var columns = molecule.AtomProperties.Select(column => KeyValuePair.Create(column.Key, Kept(column.Value)));
        return !isClear
            ? null
            : molecule.WithoutDerivatives() with
            {
                Atoms = Kept(molecule.Atoms),
                Charge = molecule.Charge - dropped.Sum(ChargeOf),
                Multiplicity = molecule.Multiplicity - unpaired is >= 1 and int left ? left : null,
                Bonding = table is null
                    ? null
                    : new([.. bonds!.Select(Renumbered)], Kept(table.Charges), Kept(table.Unpaired)),
                Velocities = molecule.Velocities is { } velocities ? Kept(velocities) : null,
                Constraints = [.. constraints.Select(Moved)],
                AtomProperties = LabelDictionary.Of(columns),
                Smiles = molecule.Smiles is { } smiles ? Of(smiles) : null,
            };
    }

    // By distance, a sodium ion would be bonded to the oxygens around it.
    private static List<int[]> Parts(QdfMolecule molecule, BondTable? table)
    {
        bool IsCation(int atom) => Valence.IonCharge(molecule.Atoms[atom].AtomicNumber) > 0;
        IEnumerable<(int First, int Second)> pairs = table?.Bonds.Select(bond => (bond.First, bond.Second))
            ?? new BondGraph(molecule).Pairs.Where(pair => !IsCation(pair.First) && !IsCation(pair.Second));
        int[] parents = [.. Enumerable.Range(0, molecule.AtomCount)];
        int Root(int atom)
        {
            while (parents[atom] != atom)
            {
                atom = parents[atom] = parents[parents[atom]];
            }

            return atom;
        }

        foreach ((int first, int second) in pairs)
        {
            parents[Root(first)] = Root(second);
        }

        return [.. Enumerable.Range(0, parents.Length).GroupBy(Root).Select(part => part.ToArray())];
    }
}
