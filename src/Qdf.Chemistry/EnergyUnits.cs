namespace Qdf.Chemistry;

/// <summary>The energy units that convert into each other (CODATA 2018). Null stands for an unknown unit.</summary>
public static class EnergyUnits
{
    public const string ElectronVolt = "eV";
    public const string Hartree = "Hartree";
    public const string KcalPerMol = "kcal/mol";

    private static readonly (string Name, double InElectronVolts, string[] Aliases)[] Table =
    [
        (ElectronVolt, 1, []),
        ("meV", 1e-3, []),
        (Hartree, 27.211386245988, ["Ha", "Eh", "Hartrees"]),
        (KcalPerMol, 1 / 23.060547830619, ["kcalmol", "kcal/mole", "kcal mol-1", "kcal mol^-1"]),
        ("kJ/mol", 1 / 96.485332123310, ["kJmol", "kJ/mole", "kJ mol-1", "kJ mol^-1"]),
    ];

    private static readonly Dictionary<string, (string Name, double InElectronVolts)> Spellings = Table
        .SelectMany(unit => unit.Aliases.Append(unit.Name), (unit, spelling) => (spelling, unit))
        .ToDictionary(
            entry => entry.spelling,
            entry => (entry.unit.Name, entry.unit.InElectronVolts),
            StringComparer.OrdinalIgnoreCase
        );

    public static IEnumerable<string> Names => Table.Select(unit => unit.Name);

    /// <summary>The standard spelling of an energy unit, or null for any other text.</summary>
    public static string? Find(string? spelling) =>
        spelling is not null && Spellings.TryGetValue(spelling, out var unit) ? unit.Name : null;

    /// <summary>
    /// What to multiply by, or null when the two do not convert. Equal units, even unknown ones, give 1.
    /// </summary>
    public static double? Factor(string? from, string? to)
    {
        if (from == to)
        {
            return 1;
        }

        return
            from is not null
            && to is not null
            && Spellings.TryGetValue(from, out var source)
            && Spellings.TryGetValue(to, out var target)
            ? source.InElectronVolts / target.InElectronVolts
            : null;
    }
}
