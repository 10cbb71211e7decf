namespace Qdf.Chemistry.Formats;

/// <summary>The bonds, formal charges and radicals of the record being read. Atoms are counted from 0.</summary>
internal sealed class BondDraft
{
    public const int Doublet = 2;

    public List<StatedBond> Bonds { get; } = [];

    public Dictionary<int, int> Charges { get; } = [];

    /// <summary>A MOL file's codes: 1 for a singlet, 2 for a doublet and 3 for a triplet.</summary>
    public Dictionary<int, int> Radicals { get; } = [];

    /// <summary>The valence of atoms for which the file overrides the usual one.</summary>
    public Dictionary<int, int> Valences { get; } = [];

    public int Charge => Charges.Keys.Sum(ChargeOf);

    public int? Multiplicity =>
        Radicals.Values.Any(code => code is >= 1 and <= 3) ? 1 + Radicals.Keys.Sum(Unpaired) : null;

    /// <summary>Null if a bond names an atom that is not there. Models use no bonds, so that is no fault.</summary>
    public BondTable? Table(int atomCount)
    {
        IEnumerable<int> atoms = Enumerable.Range(0, atomCount);
        return Bonds.TrueForAll(bond => Math.Max((uint)bond.First, (uint)bond.Second) < atomCount)
            ? new BondTable([.. Bonds], [.. atoms.Select(ChargeOf)], [.. atoms.Select(Unpaired)])
            : null;
    }

    /// <summary>The hydrogens that the bonds imply. No bonds, unusual ones and those to a metal imply none.</summary>
    public int ImplicitHydrogens(QdfMolecule molecule)
    {
        int Element(int atom) => molecule.Atoms[atom].AtomicNumber;
        int[] used = molecule.Bonding!.Valences();
        (bool[] unknown, bool[] aromatic) = (new bool[used.Length], new bool[used.Length]);
        foreach (StatedBond bond in Bonds)
        {
            foreach (int atom in (ReadOnlySpan<int>)[bond.First, bond.Second])
            {
                bool isUsual = bond.Order is >= 1 and <= 3 || (bond.Order == 4 && Element(atom) == 6);
                aromatic[atom] |= bond.Order == 4;
                unknown[atom] |= !isUsual || Valence.IsMetal(Element(bond.Other(atom)));
            }
        }

        int Open(int atom)
        {
            int bonds = used[atom] + (aromatic[atom] ? 1 : 0);
            int taken = bonds + (Radicals.GetValueOrDefault(atom) == 1 ? 2 : Unpaired(atom));
            int usual = Valence.Usual(Element(atom), ChargeOf(atom), taken) ?? 0;
            return Math.Max(0, Valences.TryGetValue(atom, out int stated) ? stated - bonds : usual - taken);
        }

        // A charge or spin that only a data field states explains as many open valences.
        int open = Enumerable.Range(0, used.Length).Where(i => !unknown[i] && Element(i) > 1).Sum(Open);
        int explained =
            Math.Abs(molecule.Charge - Charge) + Math.Max(0, (molecule.Multiplicity ?? 1) - (Multiplicity ?? 1));
        return Bonds is [] ? 0 : Math.Max(0, open - explained);
    }

    private int ChargeOf(int atom) => Math.Clamp(Charges.GetValueOrDefault(atom), -99, 99);

    private int Unpaired(int atom) => Radicals.GetValueOrDefault(atom) is (2 or 3) and int code ? code - 1 : 0;
}
