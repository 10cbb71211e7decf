using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.Grid;

/// <summary>
/// The published QDF (presets Paper and Reference), in a form that never builds Ψ. Coefficients belong to types of
/// basis function, so Ψ = FC, where F sums the functions by type. All else then happens on the small matrix C.
/// </summary>
internal sealed class GridNetwork(
    Architecture architecture,
    IKernels kernels,
    WeightTensors weights,
    WeightTensors? whitening
) : FieldNetwork(architecture, kernels, weights)
{
    private readonly OrbitalBasis _basis = SplitValenceBasis.For(architecture.Settings, architecture.Elements);
    private readonly QdfPoint[] _sphere = AtomGrid.Sphere(architecture.Settings.Radius, architecture.Settings.Interval);

    private int Types => _basis.Functions.Length;

    public override MoleculeField Field(QdfMolecule molecule)
    {
        PointSet points = Points(molecule, []);
        return new MoleculeField(molecule, points) { Potential = ExternalPotential.On(molecule, points) };
    }

    public override Batch Probes(Batch batch, Random random) => batch;

    public override (Tensor Orbitals, Tensor Potential) Evaluate(QdfMolecule molecule, QdfPoint[] points)
    {
        PointSet set = Points(molecule, points);
        Tensor f = Basis([set]);
        Tensor c = Coefficients(f.narrow(0, 0, set.GridCount), [0, set.GridCount], [molecule]);
        Tensor psi = Kernels.Layers(
            f.narrow(0, set.GridCount, points.Length),
            [new Layer(c[0]) { InputsFirst = true }]
        );
        return (psi, HohenbergKohn(psi.square().sum(1, keepdim: true)));
    }

    // The energy functional: L × (linear, ReLU) on every point. Its first layer is W Ψ = (C Wᵀ)ᵀ F.
    public override ForwardPass Forward(Batch batch)
    {
        (Tensor f, Tensor c) = Lcao(batch);
        Layer[] functional = Weights.Stack("W_functional", 0, Settings.FunctionalLayers, Activation.Relu);
        functional[0] = functional[0] with { Weight = Times(c, functional[0].Weight) };
        return SumAndProject(Kernels.Layers(f, functional, batch.PointStarts), batch.PointStarts);
    }

    public override Tensor Functions(PointSet[] sets) => Normalized(Basis(sets).t()).t();

    // ρ = Σψ² is the quadratic form F (C Cᵀ) Fᵀ.
    protected override Tensor FittedPotential(Batch probes)
    {
        (Tensor f, Tensor c) = Lcao(probes);
        int[] molecules = [.. Enumerable.Range(0, probes.Count + 1).Select(m => m * Settings.Dimension)];
        Tensor form = Kernels.Gram(c.transpose(1, 2).flatten(0, 1), molecules);
        Tensor density = (Kernels.Layers(f, [new Layer(form)], probes.PointStarts) * f).sum(1, keepdim: true);
        return Settings.HkKnots < 2 ? HohenbergKohn(density) : Interpolated(density, Settings.HkKnots);
    }

    private PointSet Points(QdfMolecule molecule, QdfPoint[] extra)
    {
        int[] elements = Architecture.ElementsOf(molecule);
        QdfPoint[] grid = AtomGrid.Of(molecule, _sphere);
        return PointSet.Of(molecule, elements, [.. grid, .. extra], double.PositiveInfinity, grid.Length);
    }

    private (Tensor F, Tensor C) Lcao(Batch batch)
    {
        Tensor f = Basis(batch.Sets);
        return (f, Coefficients(f, batch.PointStarts, [.. batch.Fields.Select(field => field.Molecule)]));
    }

    private Tensor Basis(PointSet[] sets) => Kernels.Basis(_basis, sets, Weights["zeta.weight"]);

    // C for each molecule, [molecules, types, N], scaled so that each column of Ψ has the length √(electrons / N). The
    // paper also scales the columns of C to unit length first, which this undoes.
    private Tensor Coefficients(Tensor f, int[] pointStarts, QdfMolecule[] molecules)
    {
        Tensor c = Normalized(BasisWhitening.Coefficients(Weights, whitening, Kernels));
        Tensor squaredLengths = (Times(Kernels.Gram(f, pointStarts), c.t()) * c).sum(1, keepdim: true);
        float[] electrons = Array.ConvertAll(molecules, molecule => Electrons(molecule) / Settings.Dimension);
        return c * (electrons.ToTensor(Device, molecules.Length, 1, 1) / squaredLengths.threshold(1e-24, 1e-24)).sqrt();
    }

    private Tensor Normalized(Tensor rowsOfTypes) =>
        Settings.BasisNormalization == BasisNormalization.Analytic
            ? rowsOfTypes / AnalyticNorm(Weights["zeta.weight"])
            : rowsOfTypes;

    // Z(q, ζ)² = (2q - 3)!! √(π / 2) / (2^(2q - 2) ζ^(q - 1/2))
    private Tensor AnalyticNorm(Tensor zeta)
    {
        static double DoubleFactorial(int n) => n <= 1 ? 1 : n * DoubleFactorial(n - 2);
        Tensor Column(Func<int, double> ofQ) =>
            Array.ConvertAll(_basis.Functions, function => (float)ofQ(function.Q)).ToTensor(Device, Types, 1);

        Tensor constant = Column(q => DoubleFactorial((2 * q) - 3) * Math.Sqrt(Math.PI / 2) / Math.Pow(2, (2 * q) - 2));
        return (constant * exp(Column(q => 0.5 - q) * zeta.threshold(1e-4, 1e-4).log())).sqrt();
    }

    // stack[m] weightᵀ for each molecule m.
    private Tensor Times(Tensor stack, Tensor weight) =>
        Kernels.Layers(stack.flatten(0, 1), [new Layer(weight)]).view(stack.size(0), Types, -1);

    private Tensor HohenbergKohn(Tensor density) => Map(density, Activation.None, Activation.Relu);

    // The map takes one scalar, so a few hundred knots across the batch's range stand in for thousands of points.
    private Tensor Interpolated(Tensor density, int knots)
    {
        Tensor low = density.detach().amin([0]);
        Tensor spacing = ((density.detach().amax([0]) - low) / (knots - 1)).clamp_min(1e-12);
        Tensor values = HohenbergKohn(
            low + (spacing * arange(knots, dtype: ScalarType.Float32, device: Device).unsqueeze(1))
        );
        Tensor position = (density - low) / spacing;
        Tensor knot = position.detach().to_type(ScalarType.Int64).clamp(0, knots - 2);
        Tensor left = values.gather(0, knot),
            right = values.gather(0, knot + 1);
        return left + ((position - knot) * (right - left));
    }
}
