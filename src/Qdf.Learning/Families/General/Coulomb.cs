using Qdf.Learning.Families.Polar;
using Qdf.Learning.Kernels;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.General;

/// <summary>
/// Σ qᵢqⱼ / s over all pairs, in eV. s is the distance, but levels off within a bond's length and towards the cutoff.
/// Beyond that it is constant, so those pairs are summed through the total charge and need no edges.
/// </summary>
internal sealed class Coulomb
{
    // Of the cutoff.
    private const double ExactShare = 0.6;

    private readonly PolarGraph _graph;
    private readonly IKernels _kernels;
    private readonly double _beyond;
    private readonly Tensor _within;

    /// <param name="squared">The edges' squared lengths.</param>
    /// <param name="core">The distance within which s levels off.</param>
    public Coulomb(PolarGraph graph, Tensor squared, double core, double cutoff, IKernels kernels)
    {
        (_graph, _kernels) = (graph, kernels);
        double exact = ExactShare * cutoff;
        double rest = Math.Pow(Math.Pow(cutoff, 6) + Math.Pow(core, 6), 1.0 / 6) - exact;
        Tensor d = (squared.pow(3) + Math.Pow(core, 6)).pow(1.0 / 6);
        Tensor s = d - (PolarGeometry.Positive(d - exact).pow(3) / (3 * rest * rest));
        _beyond = FarEnergy.Coulomb / (exact + (2 * rest / 3));
        _within = (FarEnergy.Coulomb * s.reciprocal()) - _beyond;
    }

    /// <summary>At each atom, in V, without the constant part.</summary>
    public Tensor Potential(Tensor q) => _kernels.Products(_graph.AlongLinks(ProductTerm.Product, 1), _within, q);

    /// <summary>Each atom's half of its pairs.</summary>
    public Tensor Energy(Tensor q, Tensor potential)
    {
        Tensor total = _kernels.Pick(_graph.TotalCharges.ToTensor(q.device, _graph.Batch.Count, 1), _graph.Owners);
        return 0.5 * q * (potential + (_beyond * (total - q)));
    }
}
