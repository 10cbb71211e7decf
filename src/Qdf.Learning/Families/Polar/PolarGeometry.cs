using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.Polar;

/// <summary>
/// All that Polar reads of the edge vectors. It has no weights, and each part has a continuous gradient.
/// </summary>
internal sealed class PolarGeometry
{
    // Over the sum of the covalent radii. Closer atoms look as if they were here, so what was never learned is never
    // used.
    private const float Floor = 0.6f;
    private const double FloorSharpness = 12;

    // In Å². It rounds off the cusp where a point crosses a nucleus.
    private const double CoreSoftness = 0.1;

    // Wide shells make rough functions costly, so that the forces between training structures come out better.
    private const double EdgeOverlap = 1.8,
        BasisOverlap = 2.7,
        PairOverlap = 3;

    // Keeps the sum over an atom's points near the size of one of them.
    private const double PointScale = 0.6;

    public PolarGeometry(PolarGraph graph, Tensor r, Architecture architecture, IKernels kernels)
    {
        (Graph, Vectors) = (graph, r);
        (QdfSettings settings, int elements) = (architecture.Settings, architecture.Elements.Count);
        double width = settings.ShellWidth;
        r = graph.NearPlaces is null ? r : kernels.Pick(r, graph.NearPlaces);
        Lengths = (kernels.SquaredLengths(r) + 1e-12).sqrt();
        Tensor floor = Floor * graph.RadiusSums.ToTensor(r.device, graph.Near.Count, 1),
            u = kernels.Scaled(r, Lengths.reciprocal());
        Tensor d = floor + nn.functional.softplus(Lengths - floor, FloorSharpness);
        Directions = EdgeGraph.BothWays(u);
        EdgeWeights = Envelope((d / settings.EdgeCutoff).square());
        EdgeShells = kernels.Shells(
            new GaussianShells(0.7, settings.EdgeCutoff - 0.3, width * EdgeOverlap),
            d,
            EdgeWeights,
            null,
            graph.Near.Count
        );

        PointDirections = kernels.Pick(Directions, graph.PointLinks);
        Tensor stretch = kernels.Pick(d, graph.PointEdges) / graph.PairReaches.ToTensor(r.device, graph.Points, 1);
        Tensor w = PointEnvelopes = PointScale * Envelope(stretch.square());
        PointWeights = cat([w, kernels.Scaled(PointDirections, w)], 1);
        PointShells = kernels.Shells(
            new GaussianShells(0.3, 1, width * PairOverlap),
            stretch,
            ones_like(stretch),
            null,
            graph.Points
        );

        Tensor offsets = kernels.Pick(
            EdgeGraph.BothWays(kernels.Scaled(u, d)),
            graph.EntryLinks,
            kernels.Pick(-AtomPair.PointOffset * PointDirections, graph.EntryPoints)
        );
        Tensor squared = kernels.SquaredLengths(offsets);
        Basis = kernels
            .Shells(
                new GaussianShells(Math.Sqrt(CoreSoftness), settings.BasisCutoff - 0.2, width * BasisOverlap),
                (squared + CoreSoftness).sqrt(),
                Envelope(squared / (settings.BasisCutoff * settings.BasisCutoff)),
                graph.EntrySlots,
                graph.Points * elements
            )
            .view(graph.Points, elements * GaussianShells.Count);
    }

    public PolarGraph Graph { get; }

    /// <summary>r of all edges. The other members are of those within EdgeCutoff.</summary>
    public Tensor Vectors { get; }

    /// <summary>[edges, 1], without the floor.</summary>
    public Tensor Lengths { get; }

    /// <summary>û of each link, towards its far end.</summary>
    public Tensor Directions { get; }

    /// <summary>[edges, 1], falling from 1 to 0 at the cutoff.</summary>
    public Tensor EdgeWeights { get; }

    /// <summary>Functions of each edge's length that fall to 0 with its weight.</summary>
    public Tensor EdgeShells { get; }

    /// <summary>û of each point's link.</summary>
    public Tensor PointDirections { get; }

    /// <summary>[points, 1]: the weight w, which falls to 0 as the pair parts.</summary>
    public Tensor PointEnvelopes { get; }

    /// <summary>[points, 4]: w, and wû.</summary>
    public Tensor PointWeights { get; }

    /// <summary>Functions of the length of each point's link.</summary>
    public Tensor PointShells { get; }

    /// <summary>F[point, type]: the shells around all atoms but the point's own, summed by element.</summary>
    public Tensor Basis { get; }

    /// <summary>(1 − x²)² up to x = 1, from x².</summary>
    public static Tensor Envelope(Tensor squared) => Positive(1 - squared).square();

    /// <summary>max(x, 0), in the one form that the meta device can check.</summary>
    public static Tensor Positive(Tensor x) => nn.functional.threshold(x, 0, 0);
}
