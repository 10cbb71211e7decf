using System.Globalization;

namespace Qdf.Chemistry.Densities;

/// <summary>One width of a spherical atom: the electrons in exp(−ζr²) and in r² exp(−ζr²), with ζ in Å⁻².</summary>
internal readonly record struct AtomShell(double Zeta, double Plain, double Hollow);

/// <summary>
/// Neutral spherical atoms up to krypton, and iodine. Density models start from them, so a row never changes.
/// </summary>
internal static class FreeAtom
{
    public const int Shells = 16;

    private static readonly Dictionary<int, AtomShell[]> Table = ReadTable()
        .ToDictionary(atom => (int)Math.Round(atom.Sum(shell => shell.Plain + shell.Hollow)));

    public static bool Has(int number) => Table.ContainsKey(number);

    /// <summary>What a pseudopotential usually leaves: all beyond the last noble gas, without a full d shell.</summary>
    public static int UsualValence(int number) =>
        number
        - number switch
        {
            <= 2 => 0,
            <= 10 => 2,
            <= 18 => 10,
            <= 30 => 18,
            <= 36 => 28,
            _ => 46,
        };

    /// <summary>The atom with only its outermost electrons, or with all.</summary>
    public static AtomShell[] Of(int number, double electrons) => Array.ConvertAll(Table[number], shell =>
        {
            double share = Math.Clamp(electrons / (shell.Plain + shell.Hollow + 1e-12), 0, 1);
            electrons -= shell.Plain + shell.Hollow;
            return shell with { Plain = share * shell.Plain, Hollow = share * shell.Hollow };
        });

    /// <summary>In electrons per Bohr³, at a squared distance in Å².</summary>
    public static double Density(this AtomShell[] shells, double squared)
    {
        double sum = 0;
        foreach ((double zeta, double plain, double hollow) in shells)
        {
            double t = zeta * squared;
            sum += t < 40 ? Peak(zeta) * Math.Exp(-t) * (plain + (hollow * t / 1.5)) : 0;
        }

        return sum;
    }

    /// <summary>The height of exp(−ζr²) with one electron in it, per Bohr³.</summary>
    public static double Peak(double zeta)
    {
        double x = zeta / Math.PI * LengthUnits.AngstromsPerBohr * LengthUnits.AngstromsPerBohr;
        return x * Math.Sqrt(x);
    }

    private static AtomShell[][] ReadTable()
    {
        using var reader = new StreamReader(typeof(FreeAtom).Assembly.GetManifestResourceStream("FreeAtoms.txt")!);
        return
        [
            .. from line in reader
                .ReadToEnd()
                .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            where line[0] != '#'
            let row = Array.ConvertAll(line.Split(' '), word => double.Parse(word, CultureInfo.InvariantCulture))
            select Enumerable
                .Range(0, Shells)
                .Select(k => new AtomShell(row[k], row[Shells + k], row[(2 * Shells) + k]))
                .ToArray(),
        ];
    }
}
