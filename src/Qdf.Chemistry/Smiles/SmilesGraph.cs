namespace Qdf.Chemistry.Smiles;

/// <summary>
/// Seen from the first corner, the others run anticlockwise. The centre itself stands in for a lone pair.
/// </summary>
/// <param name="IsDisputed">Whether toolkits put the lone pair in different places among the corners.</param>
internal sealed record StereoCentre(int Centre, int[] Corners, bool IsDisputed);

/// <summary>A is bonded to B, and D to C, across a double bond or a chain of them from B to C.</summary>
internal sealed record StereoBond(int A, int B, int C, int D, bool Cis);

/// <summary>Atoms, hydrogens included, with their bonds and the stereochemistry that is asked for.</summary>
internal sealed class SmilesGraph
{
    private readonly List<List<int>> _neighbours = [];
    private readonly Dictionary<(int, int), int> _orders = [];

    public List<int> AtomicNumbers { get; } = [];

    public List<int> Charges { get; } = [];

    public List<StereoCentre> Centres { get; } = [];

    public List<StereoBond> StereoBonds { get; } = [];

    public int Count => AtomicNumbers.Count;

    public IEnumerable<int> Atoms => Enumerable.Range(0, Count);

    public IEnumerable<StatedBond> Bonds =>
        Atoms.SelectMany(i => _neighbours[i].Where(j => j > i).Select(j => new StatedBond(i, j, Order(i, j))));

    public int AddAtom(int atomicNumber, int charge)
    {
        AtomicNumbers.Add(atomicNumber);
        Charges.Add(charge);
        _neighbours.Add([]);
        return Count - 1;
    }

    public void SetBond(int a, int b, int order)
    {
        if (Order(a, b) == 0)
        {
            _neighbours[a].Add(b);
            _neighbours[b].Add(a);
        }

        _orders[(a, b)] = _orders[(b, a)] = order;
    }

    public IReadOnlyList<int> Neighbours(int atom) => _neighbours[atom];

    /// <summary>0 where there is no bond.</summary>
    public int Order(int a, int b) => _orders.GetValueOrDefault((a, b));

    public int ValenceOf(int atom) => _neighbours[atom].Sum(other => Order(atom, other));

    /// <summary>
    /// How many bonds away each atom is, or -1, on paths that take no bond between the two <paramref name="cut"/>
    /// atoms.
    /// </summary>
    public int[] Distances(int start, (int, int)? cut = null)
    {
        int[] distances = [.. Enumerable.Repeat(-1, Count)];
        distances[start] = 0;
        for (var queue = new Queue<int>([start]); queue.TryDequeue(out int atom); )
        {
            foreach (
                int next in _neighbours[atom]
                    .Where(next => distances[next] < 0 && cut != (atom, next) && cut != (next, atom))
            )
            {
                distances[next] = distances[atom] + 1;
                queue.Enqueue(next);
            }
        }

        return distances;
    }

    /// <summary>The size of the smallest ring through a bond, or 0.</summary>
    public int RingSize(int a, int b) => Distances(a, (a, b))[b] + 1;

    /// <summary>
    /// Follows cumulated double bonds from <paramref name="start"/> to the last atom, and the one before it.
    /// </summary>
    public (int Before, int End, int Bonds) FollowDoubleBonds(int start, int next)
    {
        (int before, int end, int bonds) = (start, next, 1);
        while (
            end != start
            && AtomicNumbers[end] <= 7
            && _neighbours[end] is [int a, int b]
            && Order(end, a) == 2
            && Order(end, b) == 2
        )
        {
            (before, end, bonds) = (end, a == before ? b : a, bonds + 1);
        }

        return (before, end, bonds);
    }

    public BondTable Table() =>
        new(
            [.. Bonds],
            [.. Charges],
            [.. Atoms.Select(i => Valence.Unpaired(AtomicNumbers[i], Charges[i], ValenceOf(i)))]
        );

    /// <summary>The parts that no bond joins, each with the numbers that its atoms have here.</summary>
    public IEnumerable<(SmilesGraph Graph, int[] Atoms)> Fragments()
    {
        int[] place = [.. Enumerable.Repeat(-1, Count)];
        foreach (int first in Atoms.Where(atom => place[atom] < 0))
        {
            int[] distances = Distances(first);
            int[] members = [.. Atoms.Where(atom => distances[atom] >= 0)];
            var part = new SmilesGraph();
            Array.ForEach(members, atom => place[atom] = part.AddAtom(AtomicNumbers[atom], Charges[atom]));
            foreach ((int a, int b, int order) in Bonds.Where(bond => distances[bond.First] >= 0))
            {
                part.SetBond(place[a], place[b], order);
            }

            part.Centres.AddRange(
                Centres
                    .Where(centre => distances[centre.Centre] >= 0)
                    .Select(centre => new StereoCentre(
                        place[centre.Centre],
                        [.. centre.Corners.Select(atom => place[atom])],
                        centre.IsDisputed
                    ))
            );
            part.StereoBonds.AddRange(
                StereoBonds
                    .Where(bond => distances[bond.B] >= 0)
                    .Select(bond => new StereoBond(
                        place[bond.A],
                        place[bond.B],
                        place[bond.C],
                        place[bond.D],
                        bond.Cis
                    ))
            );
            yield return (part, members);
        }
    }
}
