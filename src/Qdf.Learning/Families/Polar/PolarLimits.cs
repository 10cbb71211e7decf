using Qdf.Chemistry;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.Polar;

/// <summary>
/// What an energy does where there is no data to learn from: atoms pushed together, and an atom on its own.
/// </summary>
internal sealed class PolarLimits(Architecture architecture, IKernels kernels)
{
    // The screening function of Ziegler, Biersack and Littmark, as weights and decay rates.
    private static readonly float[] Shares = [0.18175f, 0.50986f, 0.28022f, 0.02817f],
        Rates = [3.19980f, 0.94229f, 0.40290f, 0.20162f];

    private static readonly ProductTerm[] Sum = [new(To: 0, X: 0), new(To: 0, Y: 0)];

    /// <summary>The atoms' values, as [atoms, targets] on the network's scale, with both limits built in.</summary>
    public Tensor Apply(Tensor values, PolarGeometry geometry)
    {
        PolarGraph graph = geometry.Graph;
        if (architecture.Targets.Any(target => !target.AtomEnergies.IsEmpty))
        {
            values = TowardsLoneAtoms(values, graph, geometry);
        }

        return architecture.ForceTarget is null ? values : values + AsValues(Repulsion(graph, geometry.Lengths));
    }

    /// <summary>A column of energies in eV, as values of the target that has forces, or else of this one.</summary>
    public Tensor AsValues(Tensor energies, int otherwise = 0)
    {
        // In an unknown unit, an eV stands for the target's scale.
        int t = architecture.ForceTarget ?? otherwise;
        QdfTarget target = architecture.Targets[t];
        float[] factors = new float[architecture.Targets.Count];
        factors[t] = (float)(
            (EnergyUnits.Factor(EnergyUnits.ElectronVolt, target.Unit) ?? target.Scale) / target.Scale
        );
        return energies * factors.ToTensor(energies.device);
    }

    // The screened repulsion of the nuclei in eV, for each atom. It fades out, with three smooth derivatives, at the
    // length of a bond.
    private Tensor Repulsion(PolarGraph graph, Tensor lengths)
    {
        Tensor OfPairs(ProductTerm[] terms, Func<int, double> ofNumber)
        {
            Tensor column = Array
                .ConvertAll(graph.Numbers, number => (float)ofNumber(number))
                .ToTensor(lengths.device, graph.Atoms, 1);
            return kernels.Products(graph.AtomsToPoints(terms, 1), column, column);
        }

        Tensor d = kernels.Pick(lengths, graph.PointEdges);
        Tensor x = d * OfPairs(Sum, number => -Math.Pow(number, 0.23) / 0.4685);
        Tensor screening = (x * Rates.ToTensor(d.device)).exp().mm(Shares.ToTensor(d.device, Shares.Length, 1));
        Tensor reach = kernels
            .Pick(graph.RadiusSums.ToTensor(d.device, graph.Near.Count, 1), graph.PointEdges)
            .minimum(graph.PairReaches.ToTensor(d.device, graph.Points, 1));
        Tensor fading = PolarGeometry.Envelope((d / reach).square()).square();
        Tensor halves = FarEnergy.Coulomb / 2 * OfPairs(ProductTerm.Product, number => number) / d * screening * fading;
        return kernels.SumInto(halves, graph.I, graph.Atoms);
    }

    // Any neighbour within about half the cutoff leaves an atom's value as it is.
    private Tensor TowardsLoneAtoms(Tensor values, PolarGraph graph, PolarGeometry geometry)
    {
        int targets = architecture.Targets.Count;
        float[] known = new float[graph.Atoms * targets],
            energies = new float[known.Length];
        for (int n = 0; n < known.Length; n++)
        {
            (QdfTarget target, int element) = (architecture.Targets[n % targets], graph.Elements[n / targets]);
            if (
                graph.TotalCharges[graph.Owners[n / targets]] == 0
                && target.AtomEnergies.TryGetValue(architecture.Elements[element], out double energy)
            )
            {
                (known[n], energies[n]) = (1, (float)((energy - target.ElementTerms[element]) / target.Scale));
            }
        }

        Tensor neighbours = kernels.Products(graph.Near.AlongLinks(ProductTerm.Same, 1), geometry.EdgeWeights);
        Tensor alone = PolarGeometry.Positive(1 - (2 * neighbours)).pow(3);
        return values
            + (
                alone
                * known.ToTensor(values.device, values.shape)
                * (energies.ToTensor(values.device, values.shape) - values)
            );
    }
}
