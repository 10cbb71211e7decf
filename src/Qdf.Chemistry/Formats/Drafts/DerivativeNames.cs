namespace Qdf.Chemistry.Formats;

/// <summary>The names of an energy and of its forces and stress, which share a prefix such as MACE's REF_.</summary>
internal sealed record DerivativeNames(string Prefix, string? Energy, string? Forces, string? Stress)
{
    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;

    private static readonly string[] ForceWords = ["forces", "force"];
    private static readonly string[] StressWords = ["stress", "virial", "virials"];
    private static readonly string[] EnergyWords = ["energy", "total_energy", "TotEnergy", "free_energy", "E"];

    public bool IsVirial => Stress?.EndsWith("stress", AnyCase) == false;

    /// <summary>REF_ for REF_energy, and nothing for a label that is not named so.</summary>
    public static string PrefixOf(string? energyLabel) => PrefixBefore(energyLabel ?? "", ["energy"]) ?? "";

    /// <summary>Of several sets, one whose energy is there and wanted, with REF_ and then no prefix first.</summary>
    public static DerivativeNames? Choose(string[] vectors, string[] tensors, MoleculeDraft draft)
    {
        string[] names = [.. draft.Labels.Names];
        (string? stated, ReadOptions options) = (draft.Arrays.EnergyLabel, draft.Context.Options);
        string? EnergyOf(string prefix) =>
            stated is not null
                ? Find(names, "", Same(prefix, PrefixOf(stated)) ? [stated] : [])
                : Find(names, prefix, EnergyWords.OrderBy(word => !options.Wants(prefix + word)))
                    ?? (prefix == "" && Array.FindAll(names, UnitText.NamesEnergy) is [var only] ? only : null);
        int Usefulness(string? energy) => energy is null ? 0 : 1 + (options.Wants(energy) ? 1 : 0);
        DerivativeNames Set(string prefix) =>
            new(prefix, EnergyOf(prefix), Find(vectors, prefix, ForceWords), Find(tensors, prefix, StressWords));

        return vectors
            .Select(name => PrefixBefore(name, ForceWords))
            .Concat(tensors.Select(name => PrefixBefore(name, StressWords)))
            .OfType<string>()
            .Select(Set)
            .Where(set => set.Energy is not null || set.Prefix == "" || Same(set.Prefix, "REF_"))
            .MaxBy(set => (Usefulness(set.Energy), Same(set.Prefix, "REF_"), set.Prefix == ""));
    }

    private static string? Find(string[] names, string prefix, IEnumerable<string> words) =>
        words.Select(word => Array.Find(names, name => Same(name, prefix + word))).FirstOrDefault(name => name != null);

    private static string? PrefixBefore(string name, string[] words) =>
        Array.Find(words, word => $"_{name}".EndsWith($"_{word}", AnyCase)) is { } end ? name[..^end.Length] : null;
}
