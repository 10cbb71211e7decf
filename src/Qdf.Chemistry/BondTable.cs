using System.Collections.Immutable;

namespace Qdf.Chemistry;

/// <summary>A bond between two atoms, counted from 0, with a MOL file's type: 1, 2, 3, or 4 for aromatic.</summary>
internal readonly record struct StatedBond(int First, int Second, int Order)
{
    public int Other(int atom) => atom == First ? Second : First;
}

/// <summary>The bonds that a file or SMILES states, with each atom's formal charge and unpaired electrons.</summary>
internal sealed record BondTable(
    ImmutableArray<StatedBond> Bonds,
    ImmutableArray<int> Charges,
    ImmutableArray<int> Unpaired
)
{
    /// <summary>The sum of each atom's bond orders, with 1 for a bond that is not single, double or triple.</summary>
    public int[] Valences()
    {
        int[] sums = new int[Charges.Length];
        foreach ((int first, int second, int order) in Bonds)
        {
            sums[first] += order is 2 or 3 ? order : 1;
            sums[second] += order is 2 or 3 ? order : 1;
        }

        return sums;
    }
}
