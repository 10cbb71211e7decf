using Qdf.Learning.Fields;
using Qdf.Learning.Kernels.Gpu.Code;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Gpu;

/// <summary>
/// A batch's pair points, found on the device and ordered by their atoms i. A point's entries are the atoms near it,
/// but for i itself.
/// </summary>
internal sealed class GpuPoints
{
    /// <param name="hasPoints">For each edge. It then has one at each end.</param>
    /// <param name="reach">Of an entry from its point.</param>
    public GpuPoints(GpuEdges edges, int atoms, Tensor hasPoints, double reach, Launcher gpu)
    {
        (Tensor owners, Tensor links) = edges.Ends.sort(stable: true);
        Links = links.masked_select(hasPoints.At(GpuEdges.EdgesOf(links)));
        (Edges, I, J) = (GpuEdges.EdgesOf(Links), edges.Ends.At(Links), edges.Senders.At(Links));
        var search = new EntriesKernel(
            gpu.Indices(Links),
            gpu.Indices(I),
            gpu.Indices(links),
            gpu.Indices(owners.GroupStarts(atoms)),
            gpu.Floats(edges.Vectors),
            EntryLinks: default,
            EntryPoints: default,
            Squares: default,
            (float)AtomPair.PointOffset,
            (float)(reach * reach)
        );
        (Indices starts, long count) = gpu.Count(finds => search with { EntryLinks = finds }, Count);
        (EntryLinks, EntryPoints) = (gpu.NewIndices(count), gpu.NewIndices(count));
        EntrySquares = zeros(count, device: gpu.Device);
        search = search with
        {
            EntryLinks = new Finds(starts, gpu.Indices(EntryLinks)),
            EntryPoints = gpu.Indices(EntryPoints),
            Squares = gpu.Floats(EntrySquares),
        };
        gpu.Launch(search, Count);
        EntryAtoms = edges.Senders.At(EntryLinks);
    }

    public int Count => (int)Links.size(0);

    /// <summary>For each point, the link from i to j that it lies on.</summary>
    public Tensor Links { get; }

    public Tensor Edges { get; }

    public Tensor I { get; }

    public Tensor J { get; }

    /// <summary>The link from the point's atom i to the entry's atom.</summary>
    public Tensor EntryLinks { get; }

    public Tensor EntryPoints { get; }

    public Tensor EntryAtoms { get; }

    /// <summary>Of the distances from the points.</summary>
    public Tensor EntrySquares { get; }

    /// <summary>Gives a point the sum of rows 2i and 2j + 1.</summary>
    public SparseRows EndsToPoints() => SparseRows.Picks(2 * I, (2 * J) + 1);
}
