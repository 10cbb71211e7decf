using System.Runtime.InteropServices;
using Qdf.Chemistry;

namespace Qdf.Learning.Fields;

/// <summary>Points in one molecule, each with its distances D to the atoms in reach.</summary>
/// <param name="Elements">For each atom, the index of its element in the model.</param>
/// <param name="Starts">Point p owns the entries from Starts[p] up to Starts[p + 1].</param>
/// <param name="Atoms">For each entry, its atom.</param>
/// <param name="Distances">For each entry, D.</param>
internal sealed record PointSet(int[] Elements, int[] Starts, int[] Atoms, float[] Distances)
{
    [ThreadStatic]
    private static (List<(int Atom, double SquaredDistance)> Near, int[] Atoms, float[] Distances)? s_scratch;

    public int Count => Starts.Length - 1;

    /// <summary>How many leading points define a normalisation over the grid. The rest are only evaluated.</summary>
    public int GridCount { get; private init; }

    public long Bytes => 4L * (Elements.Length + Starts.Length + Atoms.Length + Distances.Length);

    /// <summary>
    /// Distances are taken in double precision, so a molecule far from the origin loses no digits. Each of the first
    /// <paramref name="gridCount"/> points that lies exactly on a nucleus counts as far from it, as in the authors'
    /// code.
    /// </summary>
    public static PointSet Of(QdfMolecule molecule, int[] elements, QdfPoint[] points, double reach, int gridCount = 0)
    {
        (var near, int[] atoms, float[] distances) = s_scratch ??= ([], [], []);
        int count = 0;
        var cells = new CellList(molecule.Atoms, reach);
        int[] starts = new int[points.Length + 1];
        for (int p = 0; p < points.Length; p++)
        {
            cells.FindNear(points[p], near);
            if (count + near.Count > atoms.Length)
            {
                Array.Resize(ref atoms, 2 * (count + near.Count));
                Array.Resize(ref distances, atoms.Length);
                s_scratch = (near, atoms, distances);
            }

            foreach ((int atom, double squared) in CollectionsMarshal.AsSpan(near))
            {
                if (squared > 0 || p >= gridCount)
                {
                    (atoms[count], distances[count]) = (atom, MathF.Sqrt((float)squared));
                    count++;
                }
            }

            starts[p + 1] = count;
        }

        return new PointSet(elements, starts, atoms[..count], distances[..count]) { GridCount = gridCount };
    }
}
