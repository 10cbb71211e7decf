using System.Numerics;
using Qdf.Chemistry;

namespace Qdf.Learning.Fields;

/// <summary>
/// The pairs of atoms within a cutoff, each once. Their vectors are all the geometry that a model with forces reads.
/// </summary>
/// <param name="Ends">Edge e runs from atom Ends[2e] to atom Ends[2e + 1], or to a periodic image of it.</param>
/// <param name="Vectors">
/// Three numbers an edge, in Å. They are differences in double precision, so a far origin costs no digits.
/// </param>
internal sealed record EdgeList(int[] Ends, float[] Vectors)
{
    /// <summary>About how many numbers it takes to go through an atom's neighbours.</summary>
    public const int WorkOfAnAtom = 256;

    public static EdgeList None { get; } = new([], []);

    public int Count => Ends.Length / 2;

    public long Bytes => 4L * (Ends.Length + Vectors.Length);

    /// <summary>The edges shorter than a cutoff, and their places in this list.</summary>
    public (EdgeList Edges, int[] Places) Within(double cutoff, ThreadTeam team)
    {
        bool IsNear(int e) => new Vector3(Vectors.AsSpan(3 * e)).Length() < cutoff;
        int[] places = team.OfRows(Count, 3, (first, end) =>
                Enumerable.Range(first, end - first).Where(IsNear).ToArray()
            )
            .SelectMany(part => part)
            .ToArray();
        (int[] ends, float[] vectors) = (new int[2 * places.Length], new float[3 * places.Length]);
        for (int e = 0; e < places.Length; e++)
        {
            Ends.AsSpan(2 * places[e], 2).CopyTo(ends.AsSpan(2 * e));
            Vectors.AsSpan(3 * places[e], 3).CopyTo(vectors.AsSpan(3 * e));
        }

        return (new EdgeList(ends, vectors), places);
    }

    public static EdgeList Of(QdfMolecule molecule, double cutoff, ThreadTeam team)
    {
        var shared = new Neighbourhood(molecule, cutoff);
        (List<int> Ends, List<float> Vectors)[] parts = team.OfRows(molecule.AtomCount, WorkOfAnAtom, (first, end) =>
        {
            var neighbours = new Neighbourhood(shared);
            (List<int> ends, List<float> vectors) = (new(24 * (end - first)), new(36 * (end - first)));
            for (int i = first; i < end; i++)
            {
                foreach ((int j, QdfPoint offset, _, bool ahead) in neighbours.Of(i))
                {
                    if (ahead)
                    {
                        ends.AddRange(i, j);
                        vectors.AddRange((float)offset.X, (float)offset.Y, (float)offset.Z);
                    }
                }
            }

            return (ends, vectors);
        });
        return new EdgeList(
            parts.SelectMany(part => part.Ends).ToArray(),
            parts.SelectMany(part => part.Vectors).ToArray()
        );
    }
}
