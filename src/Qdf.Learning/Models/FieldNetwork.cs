using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Models;

/// <summary>
/// A Quantum Deep Field: orbitals by LCAO, an energy functional, and a Hohenberg-Kohn map from ρ to V.
/// </summary>
internal abstract class FieldNetwork(Architecture architecture, IKernels kernels, WeightTensors weights)
    : Network(architecture, kernels, weights)
{
    /// <summary>
    /// The points, with their potential, on which the map is fitted in one step. Any thread may call it.
    /// </summary>
    public abstract Batch Probes(Batch batch, Random random);

    /// <summary>F[point, type]: what the coefficients C multiply.</summary>
    public abstract Tensor Functions(PointSet[] sets);

    /// <summary>The mean squared error of the map on the probes.</summary>
    public Tensor PotentialLoss(Batch probes) =>
        (FittedPotential(probes) - probes.Potential.ToTensor(Device, probes.Potential.Length, 1)).square().mean();

    /// <summary>
    /// Ψ as [points, N] and the predicted V as [points, 1], anywhere in space. Ψ is scaled so that ρ = Σψ² sums to the
    /// electron count over the model's own points.
    /// </summary>
    public abstract (Tensor Orbitals, Tensor Potential) Evaluate(QdfMolecule molecule, QdfPoint[] points);

    public static IEnumerable<ParameterSpec> MapParameters(QdfSettings settings) =>
        [
            .. ParameterSpec.Linear("W_density", 1, settings.HkDimension),
            .. ParameterSpec.Stack("W_HK", settings.HkLayers, settings.HkDimension),
            .. ParameterSpec.Linear("W_potential", settings.HkDimension, 1),
        ];

    public static float Electrons(QdfMolecule molecule) =>
        molecule.Atoms.Sum(atom => atom.AtomicNumber) - molecule.Charge;

    protected abstract Tensor FittedPotential(Batch probes);

    /// <summary>V' = HK(input), for one scalar a row.</summary>
    protected Tensor Map(Tensor input, Activation first, Activation hidden) =>
        Kernels.Layers(
            input,
            [
                Weights.Layer("W_density", first),
                .. Weights.Stack("W_HK", 0, Settings.HkLayers, hidden),
                Weights.Layer("W_potential"),
            ]
        );
}
