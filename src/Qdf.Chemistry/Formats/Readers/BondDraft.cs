namespace Qdf.Chemistry.Formats;

/// <summary>
/// The bonds, formal charges and radicals of the MOL record being read. Atoms are counted from 1, as they are there.
/// </summary>
internal sealed class BondDraft
{
    public List<StatedBond> Bonds { get; } = [];

    public Dictionary<int, int> Charges { get; } = [];

    /// <summary>The format's codes: 1 for a singlet, 2 for a doublet and 3 for a triplet.</summary>
    public Dictionary<int, int> Radicals { get; } = [];

    /// <summary>The valence of atoms for which the file overrides the usual one.</summary>
    public Dictionary<int, int> Valences { get; } = [];

    public int Charge =>
        (int)Math.Clamp(Charges.Values.Sum(charge => (long)charge), -ReadLimits.Atoms, ReadLimits.Atoms);

    public int? Multiplicity =>
        Radicals.Values.Any(code => code is >= 1 and <= 3) ? 1 + Radicals.Keys.Sum(Unpaired) : null;

    /// <summary>Null if a bond names an atom that is not there.</summary>
    public BondTable? Table(int atomCount)
    {
        IEnumerable<int> atoms = Enumerable.Range(1, atomCount);
        bool Exists(int atom) => atom >= 1 && atom <= atomCount;
        return !Bonds.TrueForAll(bond => Exists(bond.First) && Exists(bond.Second))
            ? null
            : new BondTable(
                [.. Bonds.Select(bond => new StatedBond(bond.First - 1, bond.Second - 1, bond.Order))],
                [.. atoms.Select(atom => Math.Clamp(Charges.GetValueOrDefault(atom), -99, 99))],
                [.. atoms.Select(Unpaired)]
            );
    }

    /// <summary>
    /// The hydrogens that the format implies. Absent bonds, unusual ones and those to a metal imply none.
    /// </summary>
    public int OpenValences(BondTable table, IReadOnlyList<QdfAtom> atoms)
    {
        int[] used = table.Valences();
        bool[] unknown = new bool[atoms.Count],
            aromatic = new bool[atoms.Count];
        foreach (StatedBond bond in table.Bonds)
        {
            foreach (int atom in (ReadOnlySpan<int>)[bond.First, bond.Second])
            {
                aromatic[atom] |= bond.Order == 4;
                unknown[atom] |=
                    bond.Order is < 1 or > 4
                    || (bond.Order == 4 && atoms[atom].AtomicNumber != 6)
                    || Valence.Usual(atoms[bond.Other(atom)].AtomicNumber, 0, 0) is null;
            }
        }

        return table.Bonds.IsEmpty
            ? 0
            : Enumerable
                .Range(0, atoms.Count)
                .Where(i => !unknown[i] && atoms[i].AtomicNumber > 1)
                .Sum(i =>
                {
                    int bonds = used[i] + (aromatic[i] ? 1 : 0);
                    int taken =
                        bonds
                        + Radicals.GetValueOrDefault(i + 1) switch
                        {
                            2 => 1,
                            1 or 3 => 2,
                            _ => 0,
                        };
                    int? usual = Valence.Usual(atoms[i].AtomicNumber, table.Charges[i], taken);
                    return Math.Max(
                        0,
                        Valences.TryGetValue(i + 1, out int stated) ? stated - bonds : (usual ?? 0) - taken
                    );
                });
    }

    private int Unpaired(int atom) =>
        Radicals.GetValueOrDefault(atom) switch
        {
            2 => 1,
            3 => 2,
            _ => 0,
        };
}
