using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>Units as people and programs spell them.</summary>
internal static partial class UnitText
{
    private const string AtomicUnits = "a.u.";
    private const int Longest = 40;

    // These do not convert. Knowing them keeps -Unit from calling a dipole an energy.
    private static readonly Dictionary<string, string> Others = WordsOf(
            "Debye GHz cm-1 cm^-1 1/cm nm Ry Rydberg kcal kJ J/mol cal/mol Bohr Bohr^2 Bohr^3 Angstrom g/mol "
                + "eV/atom meV/atom"
        )
        .ToDictionary(unit => unit, StringComparer.OrdinalIgnoreCase);

    /// <summary>The standard spelling of a unit that is understood, or null.</summary>
    /// <param name="label">Whose unit it is. Atomic units are Hartree unless this names another quantity.</param>
    public static string? Find(string text, string label = "")
    {
        if ((EnergyUnits.Find(text) ?? Others.GetValueOrDefault(text)) is { } exact)
        {
            return exact;
        }

        // Au is gold.
        string plain = text.Length > Longest || text == "Au" ? "" : Simplify(text);
        return plain switch
        {
            "au" or "atomicunit" or "atomicunits" => NotAnEnergy().IsMatch(label) ? AtomicUnits : EnergyUnits.Hartree,
            "electronvolt" or "electronvolts" => EnergyUnits.ElectronVolt,
            _ => EnergyUnits.Find(plain)
                ?? Others.GetValueOrDefault(plain)
                ?? (EnergyPerSomething().IsMatch(plain) ? text : null),
        };
    }

    /// <summary>The unit if it is understood, the text itself if it only looks like one, and else null.</summary>
    public static string? FindOrKeep(string text, string label = "") =>
        Find(text, label) ?? (IsUnclear(text) ? text : null);

    /// <summary>Splits a unit such as Hartree/Bohr or GPa into an energy, and a factor for lengths in Å.</summary>
    /// <param name="power">Of the length: 1 for a force, 3 for a stress.</param>
    public static (string Energy, double Factor)? FindDerivative(string text, int power)
    {
        const double GigapascalsPerUnit = 160.2176634;
        string plain = text.Length > Longest ? "" : Simplify(text);
        Match match = PerLength().Match(plain);
        bool bohr = plain == "au" || match.Groups["bohr"].Success;
        string? energy =
            match.Success && power == (match.Groups["cube"].Success ? 3 : 1) ? match.Groups["energy"].Value
            : power == 0 || plain == "au" ? plain
            : null;
        double factor = bohr ? Math.Pow(LengthUnits.AngstromsPerBohr, -power) : 1;
        return (plain, power) switch
        {
            ("gpa", 3) => (EnergyUnits.ElectronVolt, 1 / GigapascalsPerUnit),
            ("kbar", 3) => (EnergyUnits.ElectronVolt, 0.1 / GigapascalsPerUnit),
            _ => EnergyUnits.Find(Find(energy ?? "")) is { } unit ? (unit, factor) : null,
        };
    }

    /// <summary>Whether the text seems to name an energy unit, and is not understood.</summary>
    public static bool IsUnclear(string text) => Find(text) is null && EnergyWord().IsMatch(text);

    /// <summary>Whether a label is an energy by its name, so that the record's one unit is meant for it.</summary>
    public static bool NamesEnergy(string label) => EnergyName().IsMatch(label);

    private static string Simplify(string text)
    {
        string plain = Dash().Replace(Per().Replace(text.ToLowerInvariant(), "/"), "-").Replace('\u00B9', '1');
        return Divisor().Replace(Punctuation().Replace(plain, ""), match => match.Groups["mol"].Success ? "/mol" : "");
    }

    [GeneratedRegex(@"^(?<energy>.+?)/?(a|\u00E5|ang|angstrom|(?<bohr>bohr|a0))(-1|(?<cube>-?[3\u00B3]))?$")]
    private static partial Regex PerLength();

    [GeneratedRegex(@"[\s_]per[\s_]|\u2215")]
    private static partial Regex Per();

    [GeneratedRegex(@"[\u2212\u2013\u207B]")]
    private static partial Regex Dash();

    [GeneratedRegex(@"[\s_.*^{}()\u00B7\u2022\u2219\u22C5]")]
    private static partial Regex Punctuation();

    [GeneratedRegex(@"/(particle|molecule)$|/?(?<mol>mol)e?(-1)?")]
    private static partial Regex Divisor();

    [GeneratedRegex(@"^(m?ev|hartree|ha|eh|k?(cal|j)/mol)/?(atom|k|a|å|ang|angstrom|bohr|nm)(-?[1-3²³])?$")]
    private static partial Regex EnergyPerSomething();

    [GeneratedRegex(
        @"(?i)(?<!\p{L})((milli|m|kilo)?hartr?e(?!e?.?fock)|kcal|kilocal|kilojoule|joule"
            + @"|(kj|kjmol|[mk\u00B5\u03BC]?ev|mha|meh|a\.u)(?!\p{L}))"
    )]
    private static partial Regex EnergyWord();

    [GeneratedRegex(
        @"(?i)pol(e|ar)|moment|force|grad|gnorm|charge|dens|length|dist|radi|volume|extent|field|time|mass"
            + @"|(?<!\p{L})(mu|\u03BC|alpha|r2)(?!\p{L})"
    )]
    private static partial Regex NotAnEnergy();

    [GeneratedRegex(@"(?i)energ|enthalp|homo|lumo|gap|zpv?e|^(e|[ugh]0?)(?!\p{L})|^e(tot|pot)")]
    private static partial Regex EnergyName();
}
