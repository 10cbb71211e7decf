using static Qdf.Chemistry.Hashing;

namespace Qdf.Chemistry.Bonding;

/// <summary>A number that is equal for equal bond graphs. Stored splits depend on it, so it never changes.</summary>
internal static class GraphHash
{
    // In bonds. It keeps the cost in proportion to the atoms.
    private const int Horizon = 6;
    private const int Rounds = 8;

    public static ulong Of(QdfMolecule molecule) =>
        Colours(new BondGraph(molecule)).Aggregate(0UL, (sum, colour) => sum + colour);

    /// <summary>A number for each atom, equal for atoms that the bonds do not tell apart.</summary>
    public static ulong[] Colours(BondGraph graph)
    {
        ulong[] colours = Surroundings(graph),
            next = new ulong[colours.Length];

        // Weisfeiler and Lehman's refinement. Sums make it blind to order.
        for (int round = 0; round < Rounds; round++, (colours, next) = (next, colours))
        {
            for (int i = 0; i < colours.Length; i++)
            {
                ulong around = 0;
                foreach (int j in graph[i])
                {
                    around += colours[j];
                }

                next[i] = Mix(colours[i] + Mix(around));
            }
        }

        return colours;
    }

    // The elements at each distance from an atom. Refinement alone cannot tell decalin from two joined rings of five.
    private static ulong[] Surroundings(BondGraph graph)
    {
        int count = graph.Atoms.Length;
        ulong[] colours = new ulong[count];
        int[] visitor = new int[count];
        var queue = new Queue<(int Atom, int Distance)>();
        for (int start = 0; start < count; start++)
        {
            visitor[start] = start + 1;
            queue.Enqueue((start, 0));
            while (queue.TryDequeue(out var item))
            {
                colours[start] += Mix((ulong)((item.Distance << 8) + graph.Atoms[item.Atom].AtomicNumber));
                foreach (int neighbour in item.Distance < Horizon ? graph[item.Atom] : [])
                {
                    if (visitor[neighbour] != start + 1)
                    {
                        visitor[neighbour] = start + 1;
                        queue.Enqueue((neighbour, item.Distance + 1));
                    }
                }
            }
        }

        return colours;
    }
}
