using Qdf.Learning.Families.Polar;
using Qdf.Learning.Kernels;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.General;

/// <summary>
/// D3 with Becke-Johnson damping (Grimme et al. 2010 and 2011), as fitted for ωB97M, without the three-body term:
/// −Σ C₆ [1 / (d⁶ + R⁶) + s₈ k / (d⁸ + R⁸)], with k = C₈ / C₆ and R = a₁ √k + a₂. It has no weights.
/// </summary>
internal static class Dispersion
{
    private const double S8 = 0.3908,
        A1 = 0.566,
        A2 = 3.128 * 0.529177210903;

    private const int States = D3Reference.States,
        Factors = D3Reference.Factors;

    private static readonly ProductTerm[] Sum = [new(To: 0, X: 0), new(To: 0, X: 1)],
        Product = [new(To: 0, X: 0, Y: 1)];

    private static readonly ProductTerm[] FromSender =
    [
        .. Enumerable.Range(0, Factors).Select(k => new ProductTerm(To: k, X: 0, Y: k)),
    ];

    private static readonly ProductTerm[] OverStates =
    [
        .. Enumerable.Range(0, States).Select(state => new ProductTerm(To: 0, X: state, Factor: state)),
    ];

    /// <summary>In eV, for each atom.</summary>
    /// <param name="squared">The edges' squared lengths.</param>
    public static Tensor Of(PolarGraph graph, Tensor squared, double cutoff, IKernels kernels)
    {
        D3Reference[] atoms = Array.ConvertAll(graph.Numbers, D3Reference.Of);
        Tensor OfAtoms(Func<D3Reference, float[]> row) =>
            atoms.SelectMany(row).ToArray().ToTensor(squared.device).view(atoms.Length, -1);
        Tensor OfEdges(ProductTerm[] ofBothEnds, Func<D3Reference, float> value)
        {
            Tensor ends = kernels.Pick(OfAtoms(atom => [value(atom)]), graph.Ends).view(graph.Count, 2);
            return kernels.RowByRow(ofBothEnds, 1, ends, ends);
        }

        Tensor fading = PolarGeometry.Envelope((squared / (cutoff * cutoff)).pow(3));

        // An atom's C₆ is a mean over reference states, by how close their coordination numbers are to its own.
        Tensor reach = OfEdges(Sum, atom => atom.CountingRadius);
        Tensor bonded = fading * (16 * ((reach * (squared + 1e-12).rsqrt()) - 1)).sigmoid();
        Tensor coordination = kernels.Products(graph.AlongLinks(ProductTerm.Same, 1), bonded);
        Tensor shares = (-4 * (coordination - OfAtoms(atom => atom.Coordinations)).square()).softmax(1);
        Tensor c = kernels.RowByRow(OverStates, Factors, OfAtoms(atom => atom.C6Factors), factors: shares);

        Tensor k = 3 * OfEdges(Product, atom => atom.Extent);
        Tensor radius2 = ((A1 * k.sqrt()) + A2).square();
        Tensor sixth = (squared.pow(3) + radius2.pow(3)).reciprocal();
        Tensor eighth = S8 * k / (squared.square().square() + radius2.square().square());
        Tensor around = kernels.Products(graph.AlongLinks(FromSender, 1), fading * (sixth + eighth), c);
        return -0.5 * (c * around).sum(1, keepdim: true);
    }
}
