namespace Qdf.Chemistry.Formats;

/// <summary>A label's name and the unit that is written with it, as in "energy (eV)".</summary>
internal sealed record LabelHeading(string Name, string? Unit)
{
    // These do not convert. Knowing them keeps -Unit from calling a dipole an energy.
    private static readonly HashSet<string> OtherUnits = new(StringComparer.OrdinalIgnoreCase)
    {
        "Debye", "GHz", "cm-1", "cm^-1", "1/cm", "nm", "Ry", "Rydberg", "kcal", "kJ", "J/mol", "cal/mol", "Bohr", "Bohr^2", "Bohr^3", "Angstrom", "g/mol", "eV/atom", "meV/atom",
    };

    public static string? FindUnit(string text) => EnergyUnits.Find(text) ?? (OtherUnits.TryGetValue(text, out string? unit) ? unit : null);

    /// <summary>Brackets that hold no unit, as in "energy (DFT)", stay in the name. So does a suffix, as in energy_eV.</summary>
    public static LabelHeading Parse(string heading)
    {
        int open = heading switch { [.., ')'] => heading.LastIndexOf('('), [.., ']'] => heading.LastIndexOf('['), _ => -1 };
        if (open > 0 && FindUnit(heading[(open + 1)..^1].Trim()) is { } bracketed && heading[..open].TrimEnd(' ', '_') is not "" and var name)
        {
            return new LabelHeading(name, bracketed);
        }

        int slash = heading.IndexOf('/', StringComparison.Ordinal);
        if (slash > 0 && FindUnit(heading[(slash + 1)..].Trim()) is { } divided)
        {
            return new LabelHeading(heading[..slash].TrimEnd(), divided);
        }

        string plain = heading.Replace("_per_mol", "mol", StringComparison.OrdinalIgnoreCase).Replace("_mol", "mol", StringComparison.OrdinalIgnoreCase);
        int last = plain.AsSpan().LastIndexOfAny('_', ' ');
        return new LabelHeading(heading, last > 0 ? FindUnit(plain[(last + 1)..]) : null);
    }

    /// <summary>Takes the unit off a value such as "-1.5 eV".</summary>
    public static ReadOnlySpan<char> SplitQuantity(ReadOnlySpan<char> text, out string? unit)
    {
        var words = new Words(text);
        ReadOnlySpan<char> number = words.Next();
        unit = words.Rest is { Length: > 0 and < 16 } rest ? FindUnit(rest.ToString()) : null;
        return unit is null ? text : number;
    }
}
