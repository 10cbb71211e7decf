using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;

namespace Qdf.Learning.Families.Polar;

/// <summary>
/// Which rows meet in each of Polar's sums, for a whole batch. A point lies on the link from atom i to atom j.
/// </summary>
internal sealed class PolarGraph : EdgeGraph
{
    public PolarGraph(Batch batch, Architecture architecture)
        : base(batch)
    {
        Near = this;
        if (architecture.Settings.FarCutoff > 0)
        {
            Near = new EdgeGraph(batch, field => ((PolarField)field).NearEnds);
            NearPlaces =
            [
                .. batch
                    .Join(field => ((PolarField)field).NearPlaces)
                    .Zip(Near.Molecules, (place, m) => Starts[m] + place),
            ];
        }

        Elements = batch.Elements;
        Numbers = [.. batch.Fields.SelectMany(field => field.Molecule.Atoms).Select(atom => atom.AtomicNumber)];
        Owners = batch.AtomStarts.GroupOfEachRow();
        TotalCharges = Array.ConvertAll(batch.Fields, field => (float)field.Molecule.Charge);
        RadiusSums = new float[Near.Count];
        float[] radii = Array.ConvertAll(Numbers, number => (float)Chemistry.Elements.CovalentRadius(number));
        for (int link = 0; link < Near.Ends.Length; link++)
        {
            RadiusSums[link / 2] += radii[Near.Ends[link]];
        }

        PointLinks = batch.Join(field => ((PolarField)field).PointLinks);
        EntryLinks = batch.Join(field => field.Points.Atoms);
        (EntryPoints, EntrySlots) = (new int[EntryLinks.Length], new int[EntryLinks.Length]);
        for (int m = 0, p = 0, entry = 0; m < batch.Count; m++)
        {
            int[] starts = batch.Sets[m].Starts;
            for (int own = 0; own + 1 < starts.Length; own++, p++)
            {
                PointLinks[p] += 2 * Near.Starts[m];
                for (int end = entry + starts[own + 1] - starts[own]; entry < end; entry++)
                {
                    EntryLinks[entry] += 2 * Near.Starts[m];
                    EntryPoints[entry] = p;
                    EntrySlots[entry] = (p * architecture.Elements.Count) + Elements[Near.Senders[EntryLinks[entry]]];
                }
            }
        }

        I = Array.ConvertAll(PointLinks, link => Near.Ends[link]);
        J = Array.ConvertAll(PointLinks, link => Near.Senders[link]);
        PointEdges = Array.ConvertAll(PointLinks, link => link / 2);
        PairReaches =
        [
            .. I.Zip(J, (i, j) => (float)PolarField.PairReach(architecture.Settings, Numbers[i], Numbers[j])),
        ];
        EndsToPoints = SparseRows.Picks(Interleaved(2, I, J), perRow: 2);
        ElementsToPoints = SparseRows.Picks(
            [
                .. Enumerable
                    .Range(0, 2 * Points)
                    .Select(n => n % 2 == 0 ? Elements[I[n / 2]] : architecture.Elements.Count + Elements[J[n / 2]]),
            ],
            perRow: 2
        );
        ChargesToAtoms = Charges(batch, Elements);
    }

    /// <summary>The edges within EdgeCutoff. The links and edges of the members below are these.</summary>
    public EdgeGraph Near { get; }

    /// <summary>Their places among all edges, if there are others.</summary>
    public int[]? NearPlaces { get; }

    /// <summary>For each atom, the index of its element in the model.</summary>
    public int[] Elements { get; }

    public int[] Numbers { get; }

    /// <summary>For each atom, its molecule.</summary>
    public int[] Owners { get; }

    /// <summary>For each molecule.</summary>
    public float[] TotalCharges { get; }

    /// <summary>For each edge, of the covalent radii.</summary>
    public float[] RadiusSums { get; }

    public int Points => PointLinks.Length;

    public int[] PointLinks { get; }

    public int[] PointEdges { get; }

    public int[] I { get; }

    public int[] J { get; }

    /// <summary>For each point, the length at which its weight is zero.</summary>
    public float[] PairReaches { get; }

    /// <summary>An entry is an atom near a point. This is the link to it from the point's atom i.</summary>
    public int[] EntryLinks { get; }

    public int[] EntryPoints { get; }

    /// <summary>For each entry, its point × the number of elements + its element.</summary>
    public int[] EntrySlots { get; }

    /// <summary>Gives a point the sum of rows 2i and 2j + 1.</summary>
    public SparseRows EndsToPoints { get; }

    /// <summary>Gives a point the row of i's element from one table, and that of j's from a second below it.</summary>
    public SparseRows ElementsToPoints { get; }

    /// <summary>
    /// Gives each of the N atoms of a structure with charge q the row for its element and q's sign, times |q| / √N.
    /// </summary>
    public SparseRows ChargesToAtoms { get; }

    public Array[] Arrays =>
        [
            Ends,
            Near.Ends,
            NearPlaces ?? [],
            Near.Senders,
            Near.LinkEdges,
            Owners,
            TotalCharges,
            RadiusSums,
            PointLinks,
            PointEdges,
            I,
            J,
            PairReaches,
            EntryLinks,
            EntryPoints,
            EntrySlots,
            .. EndsToPoints.Arrays,
            .. ElementsToPoints.Arrays,
            .. ChargesToAtoms.Arrays,
        ];

    /// <summary>Sums over each atom's points, with x from the point.</summary>
    public SparseProducts PointsToAtoms(ProductTerm[] terms, int channels) =>
        new(Points, Atoms, channels, terms) { To = I };

    /// <summary>Products on each point, with x from its atom i and y from its atom j.</summary>
    public SparseProducts AtomsToPoints(ProductTerm[] terms, int channels) =>
        new(Points, Points, channels, terms) { X = I, Y = J };

    private static int[] Interleaved(int stride, int[] first, int[] second) =>
        [
            .. Enumerable
                .Range(0, 2 * first.Length)
                .Select(n => n % 2 == 0 ? stride * first[n / 2] : (stride * second[n / 2]) + 1),
        ];

    private static SparseRows Charges(Batch batch, int[] elements)
    {
        QdfMolecule[] owners = Array.ConvertAll(batch.AtomStarts.GroupOfEachRow(), m => batch.Fields[m].Molecule);
        return new SparseRows(
            [.. Enumerable.Range(0, owners.Length + 1)],
            [.. owners.Zip(elements, (owner, element) => (2 * element) + (owner.Charge < 0 ? 1 : 0))],
            Array.ConvertAll(owners, owner => Math.Abs((float)owner.Charge) / MathF.Sqrt(owner.AtomCount))
        );
    }
}
