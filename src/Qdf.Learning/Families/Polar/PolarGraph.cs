using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Kernels.Gpu;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.Polar;

/// <summary>
/// Which rows meet in each of Polar's sums, for a whole batch. A point lies on the link from atom i to atom j.
/// </summary>
internal sealed class PolarGraph : EdgeGraph
{
    private PolarGraph(Batch batch, Architecture architecture)
        : base(batch)
    {
        Near = this;
        if (architecture.Settings.FarCutoff > 0)
        {
            Near = new EdgeGraph(batch, field => ((PolarField)field).NearEnds);
            NearPlaces = batch
                .Join(field => ((PolarField)field).NearPlaces)
                .Zip(Near.Molecules.Host, (place, m) => Starts[m] + place)
                .ToArray();
        }

        (int[] ends, int[] senders, int[] elements) = (Near.Ends.Host, Near.Senders.Host, Elements);
        (float[] radii, float[] radiusSums) = (Radii(batch), new float[Near.Count]);
        for (int link = 0; link < ends.Length; link++)
        {
            radiusSums[link / 2] += radii[ends[link]];
        }

        int[] pointLinks = batch.Join(field => ((PolarField)field).PointLinks),
            entryLinks = batch.Join(field => field.Points.Atoms);
        (int[] entryPoints, int[] entrySlots) = (new int[entryLinks.Length], new int[entryLinks.Length]);
        for (int m = 0, p = 0, entry = 0; m < batch.Count; m++)
        {
            (int[] starts, int firstLink) = (batch.Sets[m].Starts, 2 * Near.Starts[m]);
            for (int own = 0; own + 1 < starts.Length; own++, p++)
            {
                pointLinks[p] += firstLink;
                for (int end = entry + starts[own + 1] - starts[own]; entry < end; entry++)
                {
                    entryLinks[entry] += firstLink;
                    entryPoints[entry] = p;
                    entrySlots[entry] = (p * architecture.Elements.Count) + elements[senders[entryLinks[entry]]];
                }
            }
        }

        (int[] i, int[] j) = (
            Array.ConvertAll(pointLinks, link => ends[link]),
            Array.ConvertAll(pointLinks, link => senders[link])
        );
        (RadiusSums, PointLinks, I, J) = (radiusSums, pointLinks, i, j);
        (EntryLinks, EntryPoints, EntrySlots) = (entryLinks, entryPoints, entrySlots);
        PointEdges = Array.ConvertAll(pointLinks, link => link / 2);
        PairReaches = i.Zip(j, (from, to) =>
                (float)PolarField.PairReach(architecture.Settings, Numbers[from], Numbers[to])
            )
            .ToArray();
        EndsToPoints = SparseRows.Picks(Interleaved(2, i, j), perRow: 2);
        ElementsToPoints = SparseRows.Picks(
            [
                .. Enumerable
                    .Range(0, 2 * Points)
                    .Select(n => n % 2 == 0 ? elements[i[n / 2]] : architecture.Elements.Count + elements[j[n / 2]]),
            ],
            perRow: 2
        );
    }

    private PolarGraph(SiteBatch sites, GpuEdges all, Architecture architecture, Launcher gpu)
        : base(sites.Batch, all)
    {
        (QdfSettings settings, GpuEdges near, Near) = (architecture.Settings, all, this);
        if (settings.FarCutoff > 0)
        {
            (near, Tensor places) = all.Within(settings.EdgeCutoff);
            (Near, NearPlaces) = (new EdgeGraph(Batch, near), new(places));
        }

        Tensor reaches = (settings.PairCutoff + near.SumsOf(sites.ExtraReaches)).clamp_max(settings.EdgeCutoff),
            elements = Elements.ToTensor(gpu.Device);
        var points = new GpuPoints(near, Atoms, near.Lengths.lt(reaches), settings.BasisCutoff, gpu);
        (RadiusSums, PairReaches) = (new(near.SumsOf(Radii(Batch))), new(reaches.At(points.Edges)));
        (PointLinks, PointEdges, I, J) = (new(points.Links), new(points.Edges), new(points.I), new(points.J));
        (EntryLinks, EntryPoints) = (new(points.EntryLinks), new(points.EntryPoints));
        EntrySlots = new(elements.At(points.EntryAtoms).add(points.EntryPoints, architecture.Elements.Count));
        EndsToPoints = points.EndsToPoints();
        ElementsToPoints = SparseRows.Picks(elements.At(points.I), architecture.Elements.Count + elements.At(points.J));
    }

    /// <summary>The edges within EdgeCutoff. The links and edges of the members below are these.</summary>
    public EdgeGraph Near { get; }

    /// <summary>Their places among all edges, if there are others.</summary>
    public BatchArray<int>? NearPlaces { get; }

    /// <summary>For each atom, the index of its element in the model.</summary>
    public int[] Elements => Batch.Elements;

    public int[] Numbers => Batch.Numbers;

    /// <summary>For each atom, its molecule.</summary>
    public int[] Owners => Batch.Owners;

    /// <summary>For each molecule.</summary>
    public float[] TotalCharges => TotalChargesOf(Batch);

    /// <summary>For each edge, of the covalent radii.</summary>
    public BatchArray<float> RadiusSums { get; }

    public int Points => PointLinks.Length;

    public BatchArray<int> PointLinks { get; }

    public BatchArray<int> PointEdges { get; }

    public BatchArray<int> I { get; }

    public BatchArray<int> J { get; }

    /// <summary>For each point, the length at which its weight is zero.</summary>
    public BatchArray<float> PairReaches { get; }

    /// <summary>An entry is an atom near a point. This is the link to it from the point's atom i.</summary>
    public BatchArray<int> EntryLinks { get; }

    public BatchArray<int> EntryPoints { get; }

    /// <summary>For each entry, its point × the number of elements + its element.</summary>
    public BatchArray<int> EntrySlots { get; }

    /// <summary>Gives a point the sum of rows 2i and 2j + 1.</summary>
    public SparseRows EndsToPoints { get; }

    /// <summary>Gives a point the row of i's element from one table, and that of j's from a second below it.</summary>
    public SparseRows ElementsToPoints { get; }

    /// <summary>
    /// Gives each of the N atoms of a structure with charge q the row for its element and q's sign, times |q| / √N.
    /// </summary>
    public SparseRows ChargesToAtoms => Charges(Batch);

    private Array[] Arrays =>
        [
            .. new[] { Ends, Near.Ends, NearPlaces, Near.Senders, Near.LinkEdges, PointLinks, PointEdges, I, J }.Select(
                list => list?.Host ?? []
            ),
            EntryLinks.Host,
            EntryPoints.Host,
            EntrySlots.Host,
            RadiusSums.Host,
            PairReaches.Host,
            Owners,
            TotalCharges,
            .. EndsToPoints.Arrays,
            .. ElementsToPoints.Arrays,
            .. ChargesToAtoms.Arrays,
        ];

    /// <summary>
    /// For fields of <see cref="PolarField.For"/>. The host's graph stays with the batch, and a GPU's lasts as long as
    /// the current dispose scope.
    /// </summary>
    public static PolarGraph For(Batch batch, Architecture architecture, IKernels kernels) =>
        (SiteBatch.Of(batch), kernels) is ({ } sites, GpuKernels { Launcher: var gpu })
            ? new PolarGraph(sites, GpuEdges.Of(sites, gpu), architecture, gpu)
            : OnHost(batch, architecture);

    /// <summary>What a device reads to build or to use the graph. Any thread may call it.</summary>
    public static Array[] ArraysFor(Batch batch, Architecture architecture) =>
        SiteBatch.Of(batch) is { } sites
            ? [.. sites.Arrays, Radii(batch), TotalChargesOf(batch), .. Charges(batch).Arrays]
            : OnHost(batch, architecture).Arrays;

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

    private static PolarGraph OnHost(Batch batch, Architecture architecture) =>
        batch.Derived("graph", () => new PolarGraph(batch, architecture));

    private static float[] Radii(Batch batch) =>
        batch.Derived("radii", () =>
            Array.ConvertAll(batch.Numbers, number => (float)Chemistry.Elements.CovalentRadius(number))
        );

    private static float[] TotalChargesOf(Batch batch) =>
        batch.Derived("totals", () => Array.ConvertAll(batch.Fields, field => (float)field.Molecule.Charge));

    private static SparseRows Charges(Batch batch) => batch.Derived("charges", () =>
        {
            QdfMolecule[] owners = Array.ConvertAll(batch.Owners, m => batch.Fields[m].Molecule);
            return new SparseRows(
                [.. Enumerable.Range(0, owners.Length + 1)],
                [.. owners.Zip(batch.Elements, (owner, element) => (2 * element) + (owner.Charge < 0 ? 1 : 0))],
                Array.ConvertAll(owners, owner => Math.Abs((float)owner.Charge) / MathF.Sqrt(owner.AtomCount))
            );
        });
}
