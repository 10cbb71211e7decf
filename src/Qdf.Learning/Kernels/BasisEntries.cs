using System.Runtime.CompilerServices;
using Qdf.Learning.Fields;

namespace Qdf.Learning.Kernels;

/// <summary>
/// The (point, atom) entries of several point sets as flat arrays, which is what tensor operations index with.
/// </summary>
internal sealed class BasisEntries
{
    private static readonly ConditionalWeakTable<IReadOnlyList<PointSet>, BasisEntries> Known = [];

    private BasisEntries(OrbitalBasis basis, IReadOnlyList<PointSet> sets)
    {
        int count = sets.Sum(set => set.Atoms.Length),
            elements = basis.Starts.Length - 1,
            entry = 0;
        (Basis, Element, PointAndElement) = (basis, new int[count], new int[count]);
        (LogDistance, MinusSquare, LogEnvelope) = (new float[count], new float[count], new float[count]);
        (Atom, OnGrid) = basis.NormalizedOnGrid ? (new int[count], new float[count]) : ([], []);
        foreach (PointSet set in sets)
        {
            for (int p = 0; p < set.Count; p++, Points++)
            {
                for (int n = set.Starts[p]; n < set.Starts[p + 1]; n++, entry++)
                {
                    float d = set.Distances[n],
                        room = Math.Abs(1 - (float)(d * d / (basis.Cutoff * basis.Cutoff)));
                    (LogDistance[entry], MinusSquare[entry]) = (MathF.Log(Math.Max(d, 1e-20f)), -d * d);
                    LogEnvelope[entry] = 2 * MathF.Log(Math.Max(room, 1e-10f));
                    Element[entry] = set.Elements[set.Atoms[n]];
                    PointAndElement[entry] = (Points * elements) + Element[entry];
                    if (basis.NormalizedOnGrid)
                    {
                        (Atom[entry], OnGrid[entry]) = (Atoms + set.Atoms[n], p < set.GridCount ? 1 : 0);
                    }
                }
            }

            Atoms += set.Elements.Length;
        }

        (int Element, int Place)[] table =
        [
            .. from e in Enumerable.Range(0, elements) from k in Enumerable.Range(0, basis.Widest) select (e, k),
        ];
        Types = Array.ConvertAll(table, cell =>
            Math.Min(basis.Starts[cell.Element] + cell.Place, basis.Starts[cell.Element + 1] - 1)
        );
        Powers = Array.ConvertAll(Types, type => basis.Functions[type].Q - 1f);
        Used =
        [
            .. Enumerable
                .Range(0, table.Length)
                .Where(n => Types[n] == basis.Starts[table[n].Element] + table[n].Place),
        ];
    }

    public int Points { get; }

    public int Atoms { get; }

    public int[] Element { get; }

    public int[] PointAndElement { get; }

    public float[] LogDistance { get; }

    /// <summary>−D².</summary>
    public float[] MinusSquare { get; }

    public float[] LogEnvelope { get; }

    /// <summary>Only for a normalisation over the grid, like <see cref="OnGrid"/>.</summary>
    public int[] Atom { get; }

    /// <summary>1 for an entry that counts towards it.</summary>
    public float[] OnGrid { get; }

    /// <summary>[elements, widest]. An element with fewer types repeats its last.</summary>
    public int[] Types { get; }

    /// <summary>q − 1 for each of those.</summary>
    public float[] Powers { get; }

    /// <summary>Those that are no repeats.</summary>
    public int[] Used { get; }

    public Array[] Arrays =>
        [Element, PointAndElement, LogDistance, MinusSquare, LogEnvelope, Atom, OnGrid, Types, Powers, Used];

    private OrbitalBasis Basis { get; }

    /// <summary>Kept with the list, so that they can be made ahead of a step.</summary>
    public static BasisEntries Of(OrbitalBasis basis, IReadOnlyList<PointSet> sets) =>
        Known.GetValue(sets, _ => new BasisEntries(basis, sets)) is var known && known.Basis == basis
            ? known
            : new(basis, sets);
}
