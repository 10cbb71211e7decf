using Qdf.Learning.Fields;
using Qdf.Learning.Kernels.Gpu.Code;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Gpu;

/// <summary>A batch's <see cref="EdgeList"/>, found on the device and ordered by the edges' first atoms.</summary>
/// <param name="Ends">Flat: the atom that each link starts at.</param>
/// <param name="Vectors">[edges, 3]</param>
internal sealed record GpuEdges(Tensor Ends, Tensor Vectors)
{
    public long Count => Vectors.size(0);

    /// <summary>For each link, the atom at its far end.</summary>
    public Tensor Senders => field ??= Ends.view(Count, 2).flip(1).flatten();

    public Tensor Lengths => field ??= Vectors.norm(dim: 1);

    public static GpuEdges Of(SiteBatch sites, Launcher gpu)
    {
        Batch batch = sites.Batch;
        var search = new EdgesKernel(
            gpu.Read(batch.Owners),
            gpu.Read(batch.AtomStarts),
            gpu.Read(sites.Starts),
            gpu.Read(sites.OwnSites),
            gpu.Read(sites.Keys),
            gpu.Read(sites.Ranks),
            gpu.Read(sites.Positions),
            Ends: default,
            Vectors: default,
            SiteField.KeyBase,
            (float)(sites.Cutoff * sites.Cutoff)
        );
        (Indices starts, long count) = gpu.Count(finds => search with { Ends = finds }, batch.Owners.Length);
        var edges = new GpuEdges(gpu.NewIndices(2 * count), zeros(count, 3, device: gpu.Device));
        gpu.Launch(
            search with
            {
                Ends = new Finds(starts, gpu.Indices(edges.Ends)),
                Vectors = gpu.Floats(edges.Vectors),
            },
            batch.Owners.Length
        );
        return edges;
    }

    /// <summary>The edge of each of these links.</summary>
    public static Tensor EdgesOf(Tensor links) => links.div(2, RoundingMode.floor);

    /// <summary>For each edge, a number of its one atom plus that of the other.</summary>
    public Tensor SumsOf(float[] ofAtoms) => ofAtoms.ToTensor(Ends.device).At(Ends).view(Count, 2).sum(dim: 1);

    /// <summary>The edges shorter than a cutoff, and their places in this list.</summary>
    public (GpuEdges Edges, Tensor Places) Within(double cutoff)
    {
        Tensor places = Lengths.lt(cutoff).nonzero().flatten();
        return (new GpuEdges(Ends.view(Count, 2).At(places).flatten(), Vectors.At(places)), places);
    }
}
