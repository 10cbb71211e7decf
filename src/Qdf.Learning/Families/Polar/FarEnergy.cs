using Qdf.Chemistry;
using Qdf.Learning.Kernels;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.Polar;

/// <summary>
/// What reaches beyond the edges: Σ qᵢqⱼ / d − cᵢcⱼ / d⁶, with learned q and c, softened at short range.
/// </summary>
internal static class FarEnergy
{
    /// <summary>e² / 4πε₀, in eV Å.</summary>
    public const double Coulomb = 14.399645;

    // In Å. Within these the two terms level off, and leave the rest to the network.
    private const double ChargeRadius = 1.5,
        DispersionRadius = 3.5;

    // Of the network's two outputs, so that training starts near small charges and the usual dispersion.
    private const double Sensitivity = 0.2;

    private static readonly ProductTerm[] Pairs =
    [
        new(To: 0, X: 0, Y: 2, Factor: 0),
        new(To: 0, X: 1, Y: 3, Factor: 1),
    ];

    /// <summary>In eV, for each atom. An edge's energy goes to its first atom.</summary>
    /// <param name="learned">Two numbers an atom.</param>
    public static Tensor Of(Tensor learned, PolarGeometry geometry, double cutoff, IKernels kernels)
    {
        (PolarGraph graph, Tensor r) = (geometry.Graph, geometry.Vectors);
        Tensor[] outputs = (Sensitivity * learned).split(1, 1);
        Tensor usual = Array.ConvertAll(graph.Numbers, UsualDispersion).ToTensor(r.device, graph.Atoms, 1);
        Tensor strengths = cat([WithTotalCharge(outputs[0], graph, kernels), usual * (1 + outputs[1])], 1);

        // (1 − s/S)² / s differs from 1/s by a constant and a slope, which neutral groups hardly feel, and ends
        // smoothly.
        Tensor squared = kernels.SquaredLengths(r);
        Tensor s = (squared + (ChargeRadius * ChargeRadius)).sqrt();
        Tensor coulomb = Coulomb * PolarGeometry.Envelope(s / double.Hypot(cutoff, ChargeRadius)) / s;
        Tensor fading = PolarGeometry.Envelope((squared / (cutoff * cutoff)).square());
        Tensor dispersion = -fading / (squared.pow(3) + Math.Pow(DispersionRadius, 6));

        // A row has the first atom's two strengths, and then the second's. Only an edge's first link carries energy.
        Tensor ends = kernels.Pick(strengths, graph.Ends).view(graph.Count, 4);
        Tensor energies = kernels.RowByRow(Pairs, 1, ends, ends, cat([coulomb, dispersion], 1));
        return kernels.SumInto(
            cat([energies, zeros_like(energies)], 1).view(2 * graph.Count, 1),
            graph.Ends,
            graph.Atoms
        );
    }

    // √C₆ in √eV Å³. For atoms in organic molecules it follows the square of the covalent radius within a third.
    private static float UsualDispersion(int number) =>
        (float)(0.55 + (6.5 * Math.Pow(Elements.CovalentRadius(number), 2)));

    // Each structure's atoms share what is missing from its charge.
    private static Tensor WithTotalCharge(Tensor q, PolarGraph graph, IKernels kernels)
    {
        Tensor Column(Func<QdfMolecule, int> value) =>
            Array
                .ConvertAll(graph.Batch.Fields, field => (float)value(field.Molecule))
                .ToTensor(q.device, graph.Batch.Count, 1);

        Tensor sums = kernels.Combine(SparseRows.Sums(graph.Batch.AtomStarts), q);
        Tensor missing = (Column(molecule => molecule.Charge) - sums) / Column(molecule => molecule.AtomCount);
        return kernels.Combine(SparseRows.Picks(graph.Owners, perRow: 1), missing, q);
    }
}
