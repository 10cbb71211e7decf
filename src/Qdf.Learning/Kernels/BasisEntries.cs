using Qdf.Learning.Fields;

namespace Qdf.Learning.Kernels;

/// <summary>The (point, atom) entries of several point sets as flat arrays, which is what tensor operations index with.</summary>
internal sealed class BasisEntries
{
    public BasisEntries(OrbitalBasis basis, IReadOnlyList<PointSet> sets)
    {
        int count = sets.Sum(set => set.Atoms.Length), elements = basis.Starts.Length - 1, entry = 0;
        (Atom, Element, PointAndElement) = (new int[count], new int[count], new int[count]);
        (Distance, OnGrid) = (new float[count], new float[count]);
        foreach (PointSet set in sets)
        {
            set.Distances.CopyTo(Distance, entry);
            OnGrid.AsSpan(entry, set.Starts[set.GridCount]).Fill(1);
            for (int p = 0; p < set.Count; p++, Points++)
            {
                for (int n = set.Starts[p]; n < set.Starts[p + 1]; n++, entry++)
                {
                    Atom[entry] = Atoms + set.Atoms[n];
                    Element[entry] = set.Elements[set.Atoms[n]];
                    PointAndElement[entry] = (Points * elements) + Element[entry];
                }
            }

            Atoms += set.Elements.Length;
        }
    }

    public int Points { get; }

    public int Atoms { get; }

    public int[] Atom { get; }

    public int[] Element { get; }

    public int[] PointAndElement { get; }

    public float[] Distance { get; }

    /// <summary>1 for an entry that counts towards a normalisation over the grid.</summary>
    public float[] OnGrid { get; }
}
