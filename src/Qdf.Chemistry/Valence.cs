namespace Qdf.Chemistry;

/// <summary>How many bonds the atoms of the non-metals make.</summary>
internal static class Valence
{
    /// <summary>
    /// The smallest usual valence that is at least <paramref name="used"/>, or null for a metal or too many bonds.
    /// </summary>
    public static int? Usual(int atomicNumber, int charge, int used)
    {
        if (Electrons(atomicNumber) - charge is not { } electrons)
        {
            return null;
        }

        int lowest = Math.Max(0, Math.Min(electrons, (atomicNumber == 1 ? 2 : 8) - electrons));

        // Nitro groups are often written with five bonds to nitrogen.
        int highest = atomicNumber > 10 || (atomicNumber, charge) == (7, 0) ? electrons : lowest;
        int usual = used <= lowest ? lowest : used + ((used - lowest) % 2);
        return usual <= highest ? usual : null;
    }

    /// <summary>
    /// The electrons that missing bonds leave unpaired. A bare carbon keeps one pair, and so is a triplet.
    /// </summary>
    public static int Unpaired(int atomicNumber, int charge, int used)
    {
        int missing = (Usual(atomicNumber, charge, used) ?? used) - used;
        return missing > 2 && Electrons(atomicNumber) - charge <= 4 ? missing - 2 : missing;
    }

    /// <summary>Noble gases count too: neither has a usual valence.</summary>
    public static bool IsMetal(int atomicNumber) => Electrons(atomicNumber) is null;

    /// <summary>The charge of a lone atom of this element in a salt, or 0 where it has no single one.</summary>
    public static int IonCharge(int atomicNumber) =>
        atomicNumber switch
        {
            3 or 11 or 19 or 37 or 55 => 1,
            12 or 20 or 30 or 38 or 56 => 2,
            9 or 17 or 35 or 53 => -1,
            _ => 0,
        };

    private static int? Electrons(int atomicNumber) =>
        atomicNumber switch
        {
            1 => 1,
            5 => 3,
            6 or 14 => 4,
            7 or 15 or 33 => 5,
            8 or 16 or 34 or 52 => 6,
            9 or 17 or 35 or 53 => 7,
            _ => null,
        };
}
