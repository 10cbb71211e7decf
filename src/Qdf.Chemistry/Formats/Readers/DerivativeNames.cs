namespace Qdf.Chemistry.Formats;

/// <summary>
/// The names of an energy label and of its forces and stress, which share a prefix such as MACE's REF_.
/// </summary>
internal sealed record DerivativeNames(string? Energy, string? Forces, string? Stress, bool IsVirial)
{
    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;

    private static readonly string[] ForceWords = ["forces", "force"];
    private static readonly string[] StressWords = ["stress", "virial", "virials"];
    private static readonly string[] EnergyWords = ["energy", "total_energy", "TotEnergy", "free_energy", "E"];

    /// <summary>REF_ for REF_energy, and nothing for a label that is not named so.</summary>
    public static string PrefixOf(string? energyLabel) => Prefix(energyLabel ?? "", ["energy"]) ?? "";

    /// <summary>
    /// Of several sets, the first whose energy is there and wanted, with REF_ and then no prefix before any other.
    /// </summary>
    /// <param name="stated">The energy label that the record itself names.</param>
    public static DerivativeNames Choose(
        IEnumerable<string> vectors,
        IEnumerable<string> tensors,
        IReadOnlyDictionary<string, double> labels,
        string? stated,
        Predicate<string> wanted
    )
    {
        string? Find(IEnumerable<string> names, string prefix, string[] words) =>
            words
                .Select(word => names.FirstOrDefault(name => name.Equals(prefix + word, AnyCase)))
                .FirstOrDefault(name => name is not null);

        string? EnergyOf(string prefix) =>
            stated is not null
                ? prefix.Equals(PrefixOf(stated), AnyCase)
                    ? Find(labels.Keys, "", [stated])
                    : null
                : Find(labels.Keys, prefix, [.. EnergyWords.OrderBy(word => !wanted(prefix + word))])
                    ?? (prefix == "" && labels.Keys.Where(UnitText.NamesEnergy).ToArray() is [var only] ? only : null);

        return vectors
            .Select(name => Prefix(name, ForceWords))
            .Concat(tensors.Select(name => Prefix(name, StressWords)))
            .OfType<string>()
            .Select(prefix => (Prefix: prefix, Energy: EnergyOf(prefix)))
            .Where(set => set.Energy is not null || set.Prefix == "" || set.Prefix.Equals("REF_", AnyCase))
            .OrderBy(set =>
                set.Energy is null ? 2
                : wanted(set.Energy) ? 0
                : 1
            )
            .ThenBy(set =>
                set.Prefix.Equals("REF_", AnyCase) ? 0
                : set.Prefix == "" ? 1
                : 2
            )
            .Select(set =>
                (
                    set.Energy,
                    Forces: Find(vectors, set.Prefix, ForceWords),
                    Stress: Find(tensors, set.Prefix, StressWords)
                )
            )
            .Select(set => new DerivativeNames(
                set.Energy,
                set.Forces,
                set.Stress,
                set.Stress?.EndsWith("stress", AnyCase) == false
            ))
            .FirstOrDefault(new DerivativeNames(null, null, null, false));
    }

    private static string? Prefix(string name, string[] words) =>
        words.FirstOrDefault(word => name.Equals(word, AnyCase) || name.EndsWith($"_{word}", AnyCase)) is { } ending
            ? name[..^ending.Length]
            : null;
}
