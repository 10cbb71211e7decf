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
            .SelectMany(ring => Enumerable.Repeat(Flapping(ring), Math.Max(1, ring.Length - 5)).Append(Flipping(ring)));
    }

    // A ring atom's own axes, from its two neighbours in the ring.
    private static QdfPoint[] Axes(QdfPoint[] x, int before, int atom, int after)
    {
        (QdfPoint a, QdfPoint b) = ((x[before] - x[atom]).Unit(), (x[after] - x[atom]).Unit());
        return [(a + b).Unit(), (a - b).Unit(), a.Cross(b).Unit()];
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
                Carry(old, x, At(n - 1), At(n), At(n + 1));
            }
        };

    // Mirrors the ring and those fused to it: a chair becomes the other chair, and axial groups equatorial.
    private Move Flipping(int[] ring)
    {
        int[] InRings(int atom) => [.. graph[atom].ToArray().Where(other => graph.SmallestRing(atom, other) is not [])];
        Dictionary<int, int[]> system = [];
        for (var next = new Queue<int>(ring); next.TryDequeue(out int atom); )
        {
            Array.ForEach(!system.ContainsKey(atom) ? system[atom] = InRings(atom) : [], next.Enqueue);
        }

        return (x, _) =>
        {
            QdfPoint[] old = [.. x];
            foreach (int atom in system.Keys)
            {
                x[atom] = -1 * old[atom];
            }

            foreach ((int atom, int[] neighbours) in system)
            {
                Carry(old, x, neighbours[0], atom, neighbours[1]);
            }
        };
    }

    private void Carry(QdfPoint[] old, QdfPoint[] x, int before, int atom, int after)
    {
        (QdfPoint[] from, QdfPoint[] to) = (Axes(old, before, atom, after), Axes(x, before, atom, after));
        IEnumerable<List<int>> branches = graph.Besides(atom, before).Select(arm => graph.Reach(arm, atom));
        foreach (int carried in branches.Where(branch => !branch.Contains(before)).SelectMany(branch => branch))
        {
            x[carried] = x[atom] + from.Zip(to, (was, axis) => was.Dot(old[carried] - old[atom]) * axis).Sum();
        }
    }
}
