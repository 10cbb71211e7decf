namespace Qdf.Chemistry.Smiles;

/// <summary>Gives aromatic rings the alternating single and double bonds that force fields are set up from.</summary>
internal static class AromaticBonds
{
    private const int MostSteps = 20_000;

    public static void Alternate(SmilesGraph graph, List<SmilesAtom> atoms, List<(int A, int B)> candidates)
    {
        var open = new SortedSet<int>();
        foreach ((int i, SmilesAtom atom) in atoms.Index().Where(entry => entry.Item.Aromatic))
        {
            if (graph.Neighbours(i).All(other => graph.RingSize(i, other) == 0))
            {
                throw SmilesErrors.Invalid($"atom {i + 1} is written as aromatic, in lower case, and is in no ring");
            }

            int used = graph.ValenceOf(i) + (atom.Hydrogens ?? 0);
            if (Valence.Usual(atom.AtomicNumber, atom.Charge, used) > used)
            {
                open.Add(i);
            }
        }

        ILookup<int, int> partners = candidates
            .Where(bond => graph.RingSize(bond.A, bond.B) > 0)
            .SelectMany(bond => new[] { bond, (A: bond.B, B: bond.A) })
            .ToLookup(bond => bond.A, bond => bond.B);
        int steps = 0;
        if (open.Count % 2 == 1 || !PairUp())
        {
            throw SmilesErrors.Invalid(
                "its aromatic atoms cannot have alternating double bonds. Write a ring's NH as [nH]"
            );
        }

        // The atom with the fewest choices goes first, which leaves almost nothing to take back.
        bool PairUp()
        {
            if (open.Count == 0)
            {
                return true;
            }

            int atom = open.MinBy(each => partners[each].Count(open.Contains));
            foreach (int partner in partners[atom].Where(open.Contains).TakeWhile(_ => ++steps < MostSteps))
            {
                open.ExceptWith([atom, partner]);
                if (PairUp())
                {
                    graph.SetBond(atom, partner, 2);
                    return true;
                }

                open.UnionWith([atom, partner]);
            }

            return false;
        }
    }
}
