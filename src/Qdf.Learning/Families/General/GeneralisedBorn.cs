using Qdf.Chemistry;
using Qdf.Learning.Families.Polar;
using Qdf.Learning.Kernels;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.General;

/// <summary>
/// The generalised Born energy (Still et al. 1990): −½ (1 − 1/ε) Σ qᵢqⱼ / f over all i and j, with
/// f² = d² + RᵢRⱼ exp(−d² / 4RᵢRⱼ). An atom's radius R grows as others bury it, and the network corrects it.
/// </summary>
internal sealed class GeneralisedBorn
{
    // In Å: from the covalent radius to about that of van der Waals.
    private const double Skin = 0.9;

    private readonly Tensor _radii;
    private readonly Coulomb _screened;

    /// <param name="corrections">[atoms, 1]: each changes its radius by up to a factor of e.</param>
    public GeneralisedBorn(Trunk trunk, Tensor corrections, double cutoff, IKernels kernels)
    {
        (PolarGraph graph, Tensor squared) = (trunk.Geometry.Graph, trunk.SquaredLengths);
        Tensor fading = PolarGeometry.Envelope(squared / (cutoff * cutoff));
        Tensor bare = Array
            .ConvertAll(graph.Numbers, number => (float)(Elements.CovalentRadius(number) + Skin))
            .ToTensor(squared.device, graph.Atoms, 1);

        // A distant sphere of radius ρ takes ρ³ / 3d⁴ from 1 / R. The 2 Å² keep that finite in a bond.
        Tensor burial = kernels.Products(
            graph.AlongLinks(ProductTerm.Product, 1),
            fading / (squared + 2).square(),
            bare.pow(3) / 3
        );
        _radii = bare * ((bare * burial).tanh() + corrections.tanh()).exp();

        Tensor[] ends = kernels.Pick(_radii, graph.Ends).view(graph.Count, 2).split(1, 1);
        Tensor product = ends[0] * ends[1];
        Tensor f2 = squared + (fading * product * (-0.25 * squared / product).exp());
        _screened = new Coulomb(graph, f2, core: 0, cutoff, kernels);
    }

    /// <summary>In eV, for each atom.</summary>
    public Tensor Energy(Tensor q, double permittivity)
    {
        Tensor own = 0.5 * FarEnergy.Coulomb * q.square() / _radii;
        return ((1 / permittivity) - 1) * (own + _screened.Energy(q, _screened.Potential(q)));
    }
}
