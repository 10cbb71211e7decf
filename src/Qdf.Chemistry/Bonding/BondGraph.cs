using System.Collections.Immutable;

namespace Qdf.Chemistry.Bonding;

/// <summary>
/// Which atoms are bonded, judged by distance alone, also across the faces of a cell. It knows no bond orders.
/// </summary>
internal sealed class BondGraph
{
    // Over the sum of the covalent radii. The bridgeheads of small cages are at 1.23 without a bond.
    private const double LongestBond = 1.2;

    // An atom with no other bond may reach further: F2 is at 1.24.
    private const double LongestOnlyBond = 1.3;

    private readonly int[] _starts,
        _neighbours;

    public BondGraph(QdfMolecule molecule)
    {
        ImmutableArray<QdfAtom> atoms = Atoms = molecule.Atoms;
        List<(int From, int To)> bonds = FindBonds(molecule);
        _starts = new int[atoms.Length + 1];
        foreach ((int from, int to) in bonds)
        {
            _starts[from + 1]++;
            _starts[to + 1]++;
        }

        for (int i = 0; i < atoms.Length; i++)
        {
            _starts[i + 1] += _starts[i];
        }

        _neighbours = new int[2 * bonds.Count];
        int[] next = _starts[..^1];
        foreach ((int from, int to) in bonds)
        {
            (_neighbours[next[from]++], _neighbours[next[to]++]) = (to, from);
        }
    }

    public ImmutableArray<QdfAtom> Atoms { get; }

    public ReadOnlySpan<int> this[int atom] => _neighbours.AsSpan(_starts[atom].._starts[atom + 1]);

    /// <summary>Each bonded pair once, the lower atom first.</summary>
    public IEnumerable<(int First, int Second)> Pairs =>
        Enumerable
            .Range(0, Atoms.Length)
            .SelectMany(atom => this[atom].ToArray().Where(other => other >= atom), (atom, other) => (atom, other));

    public bool IsConnected() => Reach(0).Count == Atoms.Length;

    /// <summary>The atoms that bonds lead to from <paramref name="start"/>, the nearest first.</summary>
    /// <param name="avoided">Atoms that no path may pass.</param>
    public List<int> Reach(int start, params ReadOnlySpan<int> avoided)
    {
        bool[] reached = new bool[Atoms.Length];
        foreach (int atom in avoided)
        {
            reached[atom] = true;
        }

        return Reach(start, reached);
    }

    /// <summary>An atom's neighbours but for one.</summary>
    public int[] Besides(int atom, int neighbour) => [.. this[atom].ToArray().Where(other => other != neighbour)];

    /// <summary>The atoms of the smallest ring through a bond, in their order. Empty if there is none.</summary>
    public int[] SmallestRing(int first, int second)
    {
        int?[] previous = new int?[Atoms.Length];
        previous[first] = first;
        for (var queue = new Queue<int>([first]); previous[second] is null && queue.TryDequeue(out int atom); )
        {
            foreach (int next in this[atom])
            {
                if (previous[next] is null && (atom, next) != (first, second))
                {
                    previous[next] = atom;
                    queue.Enqueue(next);
                }
            }
        }

        List<int> ring = previous[second] is null ? [] : [second];
        while (ring is [.., int last] && last != first)
        {
            ring.Add(previous[last]!.Value);
        }

        return [.. ring];
    }

    /// <summary>The pieces that no bond joins. Each atom but the first of a piece follows a neighbour.</summary>
    public List<int[]> Fragments()
    {
        bool[] reached = new bool[Atoms.Length];
        return
        [
            .. Enumerable
                .Range(0, Atoms.Length)
                .Where(atom => !reached[atom])
                .Select(atom => Reach(atom, reached).ToArray()),
        ];
    }

    private List<int> Reach(int start, bool[] reached)
    {
        List<int> queue = [start];
        reached[start] = true;
        for (int n = 0; n < queue.Count; n++)
        {
            foreach (int neighbour in this[queue[n]])
            {
                if (!reached[neighbour])
                {
                    reached[neighbour] = true;
                    queue.Add(neighbour);
                }
            }
        }

        return queue;
    }

    private static List<(int From, int To)> FindBonds(QdfMolecule molecule)
    {
        ImmutableArray<QdfAtom> atoms = molecule.Atoms;
        double[] radii = new double[atoms.Length];
        for (int i = 0; i < radii.Length; i++)
        {
            radii[i] = Elements.CovalentRadius(atoms[i].AtomicNumber);
        }

        var neighbours = new Neighbourhood(molecule, LongestOnlyBond * 2 * radii.Max());
        List<(int From, int To)> bonds = new(atoms.Length + 4),
            stretched = [];
        bool[] bonded = new bool[atoms.Length];
        for (int i = 0; i < atoms.Length; i++)
        {
            foreach ((int j, _, double squared, bool ahead) in neighbours.Of(i))
            {
                double contact = ahead ? Math.Sqrt(squared) / (radii[i] + radii[j]) : double.PositiveInfinity;
                if (contact < LongestBond)
                {
                    bonds.Add((i, j));
                    bonded[i] = bonded[j] = true;
                }
                else if (contact < LongestOnlyBond)
                {
                    stretched.Add((i, j));
                }
            }
        }

        bonds.AddRange(stretched.Where(pair => !bonded[pair.From] || !bonded[pair.To]));
        return bonds;
    }
}
