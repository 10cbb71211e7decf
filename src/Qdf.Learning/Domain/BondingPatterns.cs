using System.Collections.Concurrent;
using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;

namespace Qdf.Learning.Domain;

/// <summary>
/// Names for the kinds of atom and of bond in a molecule. Models store them, so their spelling is fixed.
/// </summary>
internal static class BondingPatterns
{
    // Spelling every name anew would take as long as the prediction.
    private static readonly ConcurrentDictionary<long, string> Coordinations = new(),
        Bonds = new();

    /// <summary>An atom with its neighbours, such as C(H,H,C,O).</summary>
    public static string Coordination(BondGraph graph, int atom)
    {
        const int MostInAKey = 7;
        ReadOnlySpan<int> neighbours = graph[atom];
        Span<int> numbers =
            neighbours.Length <= MostInAKey ? stackalloc int[neighbours.Length] : new int[neighbours.Length];
        for (int n = 0; n < numbers.Length; n++)
        {
            numbers[n] = graph.Atoms[neighbours[n]].AtomicNumber;
        }

        numbers.Sort();
        long key = graph.Atoms[atom].AtomicNumber;
        foreach (int number in numbers)
        {
            key = (key << 7) + number;
        }

        if (numbers.Length <= MostInAKey && Coordinations.TryGetValue(key, out string? known))
        {
            return known;
        }

        string name = $"{graph.Atoms[atom].Element}({string.Join(',', numbers.ToArray().Select(Elements.Symbol))})";
        return numbers.Length <= MostInAKey ? Coordinations.GetOrAdd(key, name) : name;
    }

    /// <summary>Two bonded atoms, each with its number of neighbours, such as C3-O1 for a carbonyl.</summary>
    public static string Bond(BondGraph graph, int first, int second)
    {
        long End(int atom) => ((long)graph.Atoms[atom].AtomicNumber << 24) + graph[atom].Length;
        static string Name(long end) => $"{Elements.Symbol((int)(end >> 24) & 0xFF)}{end & 0xFFFFFF}";

        (long a, long b) = (End(first), End(second));
        return Bonds.GetOrAdd((Math.Min(a, b) << 32) + Math.Max(a, b), static key => $"{Name(key >> 32)}-{Name(key)}");
    }
}
