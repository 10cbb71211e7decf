using System.Runtime.CompilerServices;
using Qdf.Learning.Fields;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels;

/// <summary>
/// The (point, atom) entries of several point sets as flat arrays, which is what tensor operations index with.
/// </summary>
internal sealed class BasisEntries
{
    // They keep the logarithms finite.
    private const float ShortestDistance = 1e-20f,
        LeastRoom = 1e-10f;

    private static readonly ConditionalWeakTable<IReadOnlyList<PointSet>, BasisEntries> Known = [];

    /// <summary>From flat tensors of a device, for a basis without a normalisation over the grid.</summary>
    /// <param name="squares">D².</param>
    public BasisEntries(OrbitalBasis basis, int pointCount, Tensor points, Tensor elements, Tensor squares)
        : this(basis)
    {
        (Points, Element, PointAndElement) = (
            pointCount,
            new(elements),
            new(elements.add(points, basis.Starts.Length - 1))
        );
        (LogDistance, MinusSquare) = (new(squares.sqrt().clamp_min(ShortestDistance).log()), new(-squares));
        LogEnvelope = new(2 * (1 - (squares / (basis.Cutoff * basis.Cutoff))).clamp_min(LeastRoom).log());
    }

    private BasisEntries(OrbitalBasis basis, IReadOnlyList<PointSet> sets)
        : this(basis)
    {
        int count = sets.Sum(set => set.Atoms.Length),
            elements = basis.Starts.Length - 1,
            entry = 0;
        (int[] element, int[] pointAndElement) = (new int[count], new int[count]);
        (float[] logDistance, float[] minusSquare, float[] logEnvelope) = (
            new float[count],
            new float[count],
            new float[count]
        );
        (Element, PointAndElement) = (element, pointAndElement);
        (LogDistance, MinusSquare, LogEnvelope) = (logDistance, minusSquare, logEnvelope);
        (Atom, OnGrid) = basis.NormalizedOnGrid ? (new int[count], new float[count]) : ([], []);
        foreach (PointSet set in sets)
        {
            for (int p = 0; p < set.Count; p++, Points++)
            {
                for (int n = set.Starts[p]; n < set.Starts[p + 1]; n++, entry++)
                {
                    float d = set.Distances[n],
                        room = Math.Abs(1 - (float)(d * d / (basis.Cutoff * basis.Cutoff)));
                    (logDistance[entry], minusSquare[entry]) = (MathF.Log(Math.Max(d, ShortestDistance)), -d * d);
                    logEnvelope[entry] = 2 * MathF.Log(Math.Max(room, LeastRoom));
                    element[entry] = set.Elements[set.Atoms[n]];
                    pointAndElement[entry] = (Points * elements) + element[entry];
                    if (basis.NormalizedOnGrid)
                    {
                        (Atom[entry], OnGrid[entry]) = (Atoms + set.Atoms[n], p < set.GridCount ? 1 : 0);
                    }
                }
            }

            Atoms += set.Elements.Length;
        }
    }

    private BasisEntries(OrbitalBasis basis)
    {
        (Basis, int elements) = (basis, basis.Starts.Length - 1);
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

    public OrbitalBasis Basis { get; }

    public int Points { get; }

    public int Atoms { get; }

    public BatchArray<int> Element { get; } = Array.Empty<int>();

    public BatchArray<int> PointAndElement { get; } = Array.Empty<int>();

    public BatchArray<float> LogDistance { get; } = Array.Empty<float>();

    /// <summary>−D².</summary>
    public BatchArray<float> MinusSquare { get; } = Array.Empty<float>();

    public BatchArray<float> LogEnvelope { get; } = Array.Empty<float>();

    /// <summary>Only for a normalisation over the grid, like <see cref="OnGrid"/>.</summary>
    public int[] Atom { get; } = [];

    /// <summary>1 for an entry that counts towards it.</summary>
    public float[] OnGrid { get; } = [];

    /// <summary>[elements, widest]. An element with fewer types repeats its last.</summary>
    public int[] Types { get; }

    /// <summary>q − 1 for each of those.</summary>
    public float[] Powers { get; }

    /// <summary>Those that are no repeats.</summary>
    public int[] Used { get; }

    public Array[] Arrays =>
        [
            Element.Host,
            PointAndElement.Host,
            LogDistance.Host,
            MinusSquare.Host,
            LogEnvelope.Host,
            Atom,
            OnGrid,
            Types,
            Powers,
            Used,
        ];

    /// <summary>Kept with the list, so that they can be made ahead of a step.</summary>
    public static BasisEntries Of(OrbitalBasis basis, IReadOnlyList<PointSet> sets) =>
        Known.GetValue(sets, _ => new BasisEntries(basis, sets)) is var known && known.Basis == basis
            ? known
            : new(basis, sets);
}
