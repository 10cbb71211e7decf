using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;

namespace Qdf.Learning.Conformers;

/// <summary>Moves that fold a ring another way, at any size. What hangs on a ring's atoms goes with them.</summary>
internal sealed class RingMoves(BondGraph graph)
{
    private const int LongestFlap = 6;

    /// <summary>The larger a ring, the more moves it has. An aromatic one has none.</summary>
    public IEnumerable<Move> Of(QdfPoint[] x)
    {
        bool IsPuckered(int[] ring) =>
            ring.Select(
                    (_, n) =>
                        Stereochemistry.Dihedral(x, [.. Enumerable.Range(n, 4).Select(k => ring[k % ring.Length])])
                )
                .Any(torsion => Math.Abs(torsion) > 15);
        return graph
            .Pairs.Select(bond => graph.SmallestRing(bond.First, bond.Second))
            .Where(ring => ring.Length > 3 && (IsPuckered(ring) || ring.Count(atom => graph[atom].Length == 4) > 1))
            .DistinctBy(ring => string.Join(' ', ring.Order()))
            .SelectMany(ring =>
                Enumerable.Repeat(Flapping(ring), Math.Max(1, 2 * (ring.Length - 6))).Append(Flipping(ring))
            );
    }

    // A ring atom's own axes, from its two neighbours in the ring.
    private static QdfPoint[] Axes(QdfPoint[] x, int before, int atom, int after)
    {
        (QdfPoint a, QdfPoint b) = ((x[before] - x[atom]).Unit(), (x[after] - x[atom]).Unit());
        return [(a + b).Unit(), (a - b).Unit(), a.Cross(b).Unit()];
    }

    // Moves a branch as the corner of the ring that it hangs on has moved.
    private static void Carry(
        QdfPoint[] old,
        QdfPoint[] x,
        (int Before, int Atom, int After) corner,
        IEnumerable<int> branch
    )
    {
        (int before, int atom, int after) = corner;
        (QdfPoint[] from, QdfPoint[] to) = (Axes(old, before, atom, after), Axes(x, before, atom, after));
        foreach (int carried in branch)
        {
            x[carried] = x[atom] + from.Zip(to, (was, axis) => was.Dot(old[carried] - old[atom]) * axis).Sum();
        }
    }

    // Turns a stretch of the ring about the line between the atoms at its ends: a chair becomes a boat.
    private Move Flapping(int[] ring) =>
        (x, random) =>
        {
            int first = random.Next(ring.Length),
                length = random.Next(1, Math.Min(LongestFlap, ring.Length / 2) + 1);
            int At(int n) => ring[(first + n + ring.Length) % ring.Length];
            (int start, int end) = (At(0), At(length + 1));
            List<int> flap = graph.Reach(At(1), start, end);

            // Where another ring is fused to the stretch, only the stretch itself can move.
            bool isFree = !flap.Contains(At(-1)) || At(-1) == end;
            double turn = (random.Next(2) == 0 ? 1 : -1) * (40 + (random.NextDouble() * (ring.Length > 7 ? 140 : 70)));
            QdfPoint[] old = [.. x];
            x.Rotate(isFree ? flap : Enumerable.Range(1, length).Select(At), x[start], x[end] - x[start], turn);
            foreach (int n in Enumerable.Range(0, length + 2))
            {
                IEnumerable<List<int>> branches = graph
                    .Besides(At(n), At(n - 1))
                    .Select(arm => graph.Reach(arm, At(n)));
                IEnumerable<int> hanging = branches
                    .Where(branch => !branch.Contains(At(n - 1)))
                    .SelectMany(branch => branch);
                Carry(old, x, (At(n - 1), At(n), At(n + 1)), hanging);
            }
        };

    private Move Flipping(int[] ring) => (x, _) => Flip(x, ring, []);

    // Mirrors a ring, and then those fused to it: a chair becomes the other chair, and axial groups equatorial.
    private void Flip(QdfPoint[] x, int[] ring, HashSet<int> settled)
    {
        QdfPoint[] old = [.. x];
        QdfPoint normal = Axes(x, ring[^1], ring[0], ring[1])[2];
        (int Place, int Atom)[] fresh = [.. ring.Index().Where(each => settled.Add(each.Item))];
        Array.ForEach(fresh, each => x[each.Atom] -= 2 * normal.Dot(old[each.Atom] - old[ring[0]]) * normal);
        (HashSet<int> carried, List<int[]> fused) = ([.. settled], []);
        foreach ((int n, int atom) in fresh)
        {
            foreach (int arm in graph[atom].ToArray().Where(arm => !carried.Contains(arm)))
            {
                List<int> branch = graph.Reach(arm, [.. settled]);
                carried.UnionWith(branch);
                Carry(old, x, (ring[(n + ring.Length - 1) % ring.Length], atom, ring[(n + 1) % ring.Length]), branch);
                fused.Add(graph.SmallestRing(arm, atom));
            }
        }

        fused.FindAll(other => other.Intersect(ring).Count() > 1).ForEach(other => Flip(x, other, settled));
    }
}
