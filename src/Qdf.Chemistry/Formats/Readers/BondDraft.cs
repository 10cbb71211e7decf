namespace Qdf.Chemistry.Formats;

/// <summary>The bonds, formal charges and radicals of the MOL record being read. Atoms are counted from 1, as they are there.</summary>
internal sealed class BondDraft
{
    public List<StatedBond> Bonds { get; } = [];

    public Dictionary<int, int> Charges { get; } = [];

    /// <summary>The format's codes: 1 for a singlet, 2 for a doublet and 3 for a triplet.</summary>
    public Dictionary<int, int> Radicals { get; } = [];

    public int Charge => (int)Math.Clamp(Charges.Values.Sum(charge => (long)charge), -ReadLimits.Atoms, ReadLimits.Atoms);

    public int? Multiplicity => Radicals.Values.Any(code => code is >= 1 and <= 3) ? 1 + Radicals.Keys.Sum(Unpaired) : null;

    /// <summary>Null if a bond names an atom that is not there.</summary>
    public BondTable? Table(int atomCount)
    {
        IEnumerable<int> atoms = Enumerable.Range(1, atomCount);
        bool Exists(int atom) => atom >= 1 && atom <= atomCount;
        return !Bonds.TrueForAll(bond => Exists(bond.First) && Exists(bond.Second)) ? null : new BondTable(
            [.. Bonds.Select(bond => new StatedBond(bond.First - 1, bond.Second - 1, bond.Order))],
            [.. atoms.Select(atom => Charges.GetValueOrDefault(atom))],
            [.. atoms.Select(Unpaired)]);
    }

    private int Unpaired(int atom) => Radicals.GetValueOrDefault(atom) switch { 2 => 1, 3 => 2, _ => 0 };
}
