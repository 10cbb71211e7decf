namespace Qdf.Chemistry.Bonding;

/// <summary>
/// Some atoms of a structure, as the distances between them. Two shapes are one if like atoms can be paired so that
/// all distances agree, which holds for a mirror image too.
/// </summary>
internal sealed class Shape
{
    // Far atoms swing widely on a soft torsion. Per Å of distance, in tolerances.
    private const double Leeway = 0.4;

    private readonly QdfPoint[] _x;
    private readonly int[][] _alike;
    private readonly float[,] _distances;
    private readonly double _tolerance;

    private Shape(QdfPoint[] x, int[][] alike, double tolerance)
    {
        (_x, _alike, _tolerance, _distances) = (x, alike, tolerance, new float[x.Length, x.Length]);
        for (int i = 0; i < x.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                _distances[i, j] = _distances[j, i] = (float)x[i].DistanceTo(x[j]);
            }
        }
    }

    /// <summary>0 for an atom, 1 for a line, 2 for a plane, and else 3.</summary>
    public int Dimensions => Corners().Count - 1;

    /// <summary>The rotations that leave it as it is, and whether it differs from its mirror image.</summary>
    public (int Number, bool IsChiral) Symmetry()
    {
        List<int> corners = Corners();
        bool IsProper(int[] to) =>
            corners is not [int a, int b, int c, int d]
            || Measures.Volume(_x[a], _x[b], _x[c], _x[d]) * Measures.Volume(_x[to[a]], _x[to[b]], _x[to[c]], _x[to[d]])
                > 0;
        (int all, int proper) = (0, 0);
        Pair(this, new int[_x.Length], 0, partners =>
        {
            (all, proper) = (all + 1, proper + (IsProper(partners) ? 1 : 0));
            return false;
        });
        return (proper, corners.Count == 4 && proper == all);
    }

    /// <summary>Gives the shapes of the structures that have these bonds.</summary>
    /// <param name="counts">Whether an atom is part of the shape.</param>
    /// <param name="tolerance">In Å, for near atoms.</param>
    public static Func<QdfPoint[], Shape> Maker(BondGraph graph, Func<int, bool> counts, double tolerance)
    {
        // Neighbours follow each other, so that a wrong pairing fails early.
        int[] atoms = [.. graph.Fragments().SelectMany(piece => piece).Where(counts)];
        ulong[] colours = GraphHash.Colours(graph);
        Dictionary<ulong, int[]> kinds = Enumerable
            .Range(0, atoms.Length)
            .GroupBy(n => colours[atoms[n]])
            .ToDictionary(kind => kind.Key, kind => kind.ToArray());
        int[][] alike = Array.ConvertAll(atoms, atom => kinds[colours[atom]]);
        return x => new Shape(Array.ConvertAll(atoms, atom => x[atom]), alike, tolerance);
    }

    /// <param name="other">From the same maker.</param>
    public bool Matches(Shape other) => Pair(other, new int[_x.Length], 0, _ => true);

    // Tries each partner for the next atom, until a whole pairing is found that is enough.
    private bool Pair(Shape other, int[] partners, int next, Func<int[], bool> isEnough)
    {
        if (next == partners.Length)
        {
            return isEnough(partners);
        }

        foreach (int candidate in _alike[next])
        {
            int i = next - 1;
            while (
                i >= 0
                && partners[i] != candidate
                && Agree(_distances[next, i], other._distances[candidate, partners[i]])
            )
            {
                i--;
            }

            partners[next] = candidate;
            if (i < 0 && Pair(other, partners, next + 1, isEnough))
            {
                return true;
            }
        }

        return false;
    }

    private bool Agree(float a, float b) => Math.Abs(a - b) <= _tolerance * (1 + (Leeway * Math.Min(a, b)));

    // Up to four atoms, each as far as can be from the point, line or plane of those before.
    private List<int> Corners()
    {
        IEnumerable<int> atoms = Enumerable.Range(0, _x.Length);
        List<int> corners = [atoms.MaxBy(atom => _distances[0, atom])];
        QdfPoint[] rest = Array.ConvertAll(_x, x => x - _x[corners[0]]);
        while (
            corners.Count < 4
            && atoms.MaxBy(atom => rest[atom].Length()) is var far
            && rest[far].Length() > 2 * _tolerance
        )
        {
            corners.Add(far);
            QdfPoint along = rest[far].Unit();
            rest = Array.ConvertAll(rest, x => x - (x.Dot(along) * along));
        }

        return corners;
    }
}
