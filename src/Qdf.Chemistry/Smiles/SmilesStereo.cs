namespace Qdf.Chemistry.Smiles;

/// <summary>Turns the marks @, / and \ into relations between atoms.</summary>
internal static class SmilesStereo
{
    // A smaller ring decides its double bonds itself, and marks beside them belong to the bonds outside it.
    private const int SmallestRingWithTrans = 8;

    public static void AddCentres(SmilesGraph graph, List<SmilesAtom> atoms)
    {
        foreach ((int i, SmilesAtom atom) in atoms.Index().Where(entry => entry.Item.Turn > 0))
        {
            List<int> corners = [.. atom.Written];
            if (corners.Count == 3 && atom.AtomicNumber > 6)
            {
                corners.Insert(atom.Follows ? 1 : 0, i);
            }

            if (corners is not [int a, int b, int c, int d])
            {
                throw SmilesErrors.Invalid(
                    $"atom {i + 1} has @ and is not tetrahedral, and no other stereochemistry is supported"
                );
            }

            bool isDisputed = corners.Contains(i) && atom.HasRingDigit;
            graph.Centres.Add(new StereoCentre(i, atom.Turn == 1 ? [a, b, c, d] : [a, b, d, c], isDisputed));
        }
    }

    /// <param name="rising">The marked bonds, each from its lower to its upper atom.</param>
    public static void AddBonds(SmilesGraph graph, HashSet<(int From, int To)> rising)
    {
        foreach (int start in graph.Atoms)
        {
            foreach (int next in graph.Neighbours(start).Where(next => graph.Order(start, next) == 2))
            {
                (_, int end, int bonds) = graph.FollowDoubleBonds(start, next);
                if (
                    end > start
                    && bonds % 2 == 1
                    && Marked(start) is [var a, ..] first
                    && Marked(end) is [var d, ..] second
                    && graph.RingSize(start, next) is 0 or >= SmallestRingWithTrans
                )
                {
                    graph.StereoBonds.Add(
                        Agree(first) && Agree(second)
                            ? new StereoBond(a.Atom, start, end, d.Atom, a.Above == d.Above)
                            : throw SmilesErrors.Invalid(
                                $"the slashes at the double bond of atom {start + 1} contradict each other"
                            )
                    );
                }
            }
        }

        (int Atom, bool Above)[] Marked(int atom) =>
            [
                .. graph
                    .Neighbours(atom)
                    .Where(other => rising.Contains((atom, other)) || rising.Contains((other, atom)))
                    .Select(other => (other, rising.Contains((atom, other)))),
            ];

        static bool Agree((int Atom, bool Above)[] side) => side.DistinctBy(mark => mark.Above).Count() == side.Length;
    }
}
