using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Kernels.Gpu;
using static TorchSharp.torch;

namespace Qdf.Learning.Models;

/// <summary>The edges of a batch, and how an energy's gradient in their vectors r becomes forces and virials.</summary>
internal class EdgeGraph
{
    private static readonly ProductTerm[] Outer =
    [
        .. Enumerable.Range(0, 3).Select(k => new ProductTerm(To: k, X: 0, Factor: k)),
    ];

    private readonly Tensor? _vectors;

    /// <param name="ends">Of some of a field's edges, to leave the others out. Vectors are always those of all.</param>
    public EdgeGraph(Batch batch, Func<MoleculeField, int[]>? ends = null)
    {
        Batch = batch;
        ends ??= field => field.Edges.Ends;
        int[] starts = Offsets.Of(batch.Fields, field => ends(field).Length / 2),
            atoms = batch.Join(ends);
        for (int m = 0; m < batch.Count; m++)
        {
            foreach (ref int atom in atoms.AsSpan((2 * starts[m])..(2 * starts[m + 1])))
            {
                atom += batch.AtomStarts[m];
            }
        }

        (int[] senders, int[] linkEdges) = (new int[atoms.Length], new int[atoms.Length]);
        for (int link = 0; link < atoms.Length; link++)
        {
            (senders[link], linkEdges[link]) = (atoms[link ^ 1], link / 2);
        }

        (Starts, Ends, Senders, LinkEdges, Molecules) = (starts, atoms, senders, linkEdges, starts.GroupOfEachRow());
    }

    /// <summary>It lasts as long as the current dispose scope.</summary>
    public EdgeGraph(Batch batch, GpuEdges edges)
    {
        (Batch, _vectors) = (batch, edges.Vectors);
        Device device = _vectors.device;
        Tensor molecules = batch.Owners.ToTensor(device).At(edges.Ends.view(edges.Count, 2).select(1, 0));
        (Starts, Molecules) = (new(molecules.GroupStarts(batch.Count)), new(molecules));
        (Ends, Senders) = (new(edges.Ends), new(edges.Senders));
        LinkEdges = new(GpuEdges.EdgesOf(arange(Ends.Length, ScalarType.Int64, device)));
    }

    public Batch Batch { get; }

    /// <summary>Molecule m owns the edges from Starts[m] up to Starts[m + 1].</summary>
    public BatchArray<int> Starts { get; }

    /// <summary>
    /// An edge is two links, one from each end. Link l starts at atom Ends[l], and link l ^ 1 runs the other way.
    /// </summary>
    public BatchArray<int> Ends { get; }

    /// <summary>For each link, the atom at its far end.</summary>
    public BatchArray<int> Senders { get; }

    public BatchArray<int> LinkEdges { get; }

    /// <summary>For each edge.</summary>
    public BatchArray<int> Molecules { get; }

    public int Count => Molecules.Length;

    public int Atoms => Batch.AtomStarts[^1];

    /// <summary>A vector of each edge as that of each of its links: itself, and then its opposite.</summary>
    public static Tensor BothWays(Tensor vectors) => cat([vectors, -vectors], 1).view(2 * vectors.size(0), 3);

    public IEnumerable<int> EdgesOf(int molecule) =>
        Enumerable.Range(Starts[molecule], Starts[molecule + 1] - Starts[molecule]);

    /// <summary>Sums over each atom's links, with x from the link's edge and y from the atom at its far end.</summary>
    public SparseProducts AlongLinks(ProductTerm[] terms, int channels) =>
        new(Ends.Length, Atoms, channels, terms)
        {
            To = Ends,
            X = LinkEdges,
            Y = Senders,
            LinksPerX = 2,
        };

    /// <summary>r, as [edges, 3].</summary>
    public Tensor Vectors(Device device) =>
        _vectors?.detach() ?? Batch.Join(field => field.Edges.Vectors).ToTensor(device, Count, 3);

    /// <summary>F = −∂E/∂x, as [atoms, 3].</summary>
    public Tensor Forces(IKernels kernels, Tensor gradient) => kernels.SumInto(BothWays(gradient), Ends, Atoms);

    /// <summary>∂E/∂strain = Σ r ⊗ ∂E/∂r, which is the stress times the volume, as [molecules, 9].</summary>
    public Tensor Virials(IKernels kernels, Tensor r, Tensor gradient) =>
        kernels.Products(new SparseProducts(Count, Batch.Count, 3, Outer) { To = Molecules }, gradient, factors: r);
}
