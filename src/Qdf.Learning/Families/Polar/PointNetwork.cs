using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.Polar;

/// <summary>What the network knows of a batch.</summary>
/// <param name="H">[points, Dimension]</param>
/// <param name="A">[atoms, Dimension]: scalars, like s functions.</param>
/// <param name="V">
/// [atoms, 3 × Channels]: vectors, like p functions. All channels' x come first, then y, then z.
/// </param>
internal record Features(Tensor H, Tensor A, Tensor V);

/// <summary>The steps of QDF on pair points, from which Polar and General are made.</summary>
internal abstract class PointNetwork(Architecture architecture, IKernels kernels, WeightTensors weights)
    : EdgeNetwork(architecture, kernels, weights)
{
    // What an atom sends: m₀, m₁ and m₂v.
    private static readonly ProductTerm[] Messages =
    [
        new(To: 0, X: 0),
        new(To: 1, X: 1),
        .. Axes(k => [new(To: 2 + k, X: 2, Y: k)]),
    ];

    // What arrives through the filters f = W(shells): the scalar f₀m₀, and the vector f₁m₁û + f₂m₂v.
    private static readonly ProductTerm[] Filtered =
    [
        new(To: 0, X: 0, Y: 0),
        .. Axes(k => [new(To: 1 + k, X: 1, Y: 1, Factor: k), new(To: 1 + k, X: 2, Y: 2 + k)]),
    ];

    private static readonly ProductTerm[] Polarised = Axes(k => [new(To: k, X: 0, Factor: 1 + k)]);
    private static readonly ProductTerm[] Angles = ProductTerm.Contractions(components: 3);
    private static readonly ProductTerm[] Dot = Axes(k => [new(To: 0, X: 2 * k, Y: (2 * k) + 1)]);
    private static readonly ProductTerm[] VectorPart = Axes(k => [new(To: k, X: 1 + k)]);
    private static readonly ProductTerm[] SideBySide = [new(To: 0, X: 0), new(To: 1, Y: 0)];

    protected PolarLimits Limits { get; } = new(architecture, kernels);

    private int Channels => Settings.Channels;

    public override MoleculeField Field(QdfMolecule molecule) => PolarField.For(molecule, Architecture, Kernels);

    public override EdgeGraph Graph(Batch batch) => PolarGraph.For(batch, Architecture, Kernels);

    public override IEnumerable<Array> Arrays(Batch batch, Batch? probes) =>
        [.. ReadoutArrays(batch), .. PolarGraph.ArraysFor(batch, Architecture)];

    public sealed override ForwardPass Forward(EdgeGraph graph, Tensor r) =>
        Forward(new PolarGeometry((PolarGraph)graph, r, Architecture, Kernels));

    protected abstract ForwardPass Forward(PolarGeometry geometry);

    private static ProductTerm[] Axes(Func<int, ProductTerm[]> terms) => [.. Enumerable.Range(0, 3).SelectMany(terms)];

    protected Tensor Layer(Tensor x, string name, Activation activation = Activation.None) =>
        Kernels.Layers(x, [Weights.Layer(name, activation)]);

    /// <summary>h from the orbitals, a from each atom's element, and no v.</summary>
    protected Features Start(PolarGeometry geometry) =>
        new(
            Orbitals(geometry),
            Kernels.Combine(ElementsToAtoms(geometry.Graph.Batch), Weights["embedding.weight"]),
            zeros(geometry.Graph.Atoms, 3 * Channels, device: Device)
        );

    /// <summary>h + U aᵢ + U' aⱼ + W[û·vᵢ, vᵢ·vⱼ, û·vⱼ]. The products carry angles and torsions.</summary>
    protected Tensor Refine(int round, Features x, PolarGeometry geometry)
    {
        PolarGraph g = geometry.Graph;
        Tensor angles = Kernels.Products(g.AtomsToPoints(Angles, Channels), x.V, x.V, geometry.PointDirections);
        Tensor ends = Layer(x.A, $"W_refine.{round}").view(2 * g.Atoms, Settings.Dimension);
        return Kernels.Combine(g.EndsToPoints, ends, onto: Kernels.Add(x.H, Layer(angles, $"W_angle.{round}")));
    }

    protected Tensor Functional(int round, Tensor h) =>
        Restrained(Layer(h, $"W_functional.{round}", Activation.ResidualSilu));

    /// <summary>Meets h and v before anything multiplies them.</summary>
    protected virtual Tensor Restrained(Tensor x) => x;

    /// <summary>aᵢ += Σ w h and vᵢ += Σ wû ⊗ Ph, over the points of i.</summary>
    protected Features Integrate(int round, Features x, PolarGeometry geometry)
    {
        Tensor Sum(ProductTerm[] terms, Tensor rows, Tensor onto) =>
            Kernels.Products(
                geometry.Graph.PointsToAtoms(terms, (int)rows.size(1)),
                rows,
                factors: geometry.PointWeights,
                onto: onto
            );

        return x with
        {
            A = Sum(ProductTerm.Weighted, x.H, x.A),
            V = Sum(Polarised, Layer(x.H, $"W_polar.{round}"), x.V),
        };
    }

    /// <summary>Thin messages along all edges, after which a reads their scalar and (Av)·(Bv).</summary>
    protected Features Exchange(int round, Features x, PolarGeometry geometry)
    {
        int atoms = geometry.Graph.Atoms;
        Tensor sent = Kernels.RowByRow(Messages, Channels, Layer(x.A, $"W_send.{round}"), x.V);
        Tensor received = Kernels.Products(
            geometry.Graph.Near.AlongLinks(Filtered, Channels),
            x: geometry.EdgeShells,
            y: sent,
            factors: geometry.Directions,
            through: Weights[$"W_filter.{round}.weight"]
        );
        Tensor v = Restrained(Kernels.RowByRow(VectorPart, Channels, received, onto: x.V));

        Tensor mixed = Layer(v.view(3 * atoms, Channels), $"W_vector.{round}").view(atoms, 6 * Channels);
        Tensor dots = Kernels.RowByRow(Dot, Channels, mixed, mixed);
        Tensor scalars = Kernels.RowByRow(SideBySide, Channels, received, dots);
        Tensor a = Kernels.Add(x.A, Layer(scalars, $"W_receive.{round}"));
        return x with { A = Layer(a, $"W_atom.{round}", Activation.ResidualSilu), V = v };
    }

    /// <summary>Sums the atoms' values. A density takes one more round on the points.</summary>
    protected ForwardPass Finish(Tensor values, Features last, PolarGeometry geometry) =>
        Pool(values, last.A, geometry.Graph.Batch) with
        {
            Density = new(() =>
            {
                Tensor h = Functional(Architecture.AllRounds, Refine(Architecture.AllRounds, last, geometry));
                return new DensityHead(Architecture, Kernels, Weights, geometry).Of(h, last.A, last.V);
            }),
        };

    // LCAO: h = SiLU(FC + a function of the pair's length + the embeddings of i and j).
    private Tensor Orbitals(PolarGeometry geometry)
    {
        Tensor Combination(Tensor functions, string name) =>
            Kernels.Layers(functions, [new Layer(Weights[name]) { InputsFirst = true }]);
        Tensor Psi() =>
            Kernels.Add(
                Combination(geometry.Basis, "coefficient.weight"),
                Combination(geometry.PointShells, "length.weight")
            );

        Tensor embeddings = cat([Weights["embedding_i.weight"], Weights["embedding_j.weight"]]);
        Tensor sum = Kernels.AsOne(() => [Kernels.Combine(geometry.Graph.ElementsToPoints, embeddings, Psi())])[0];
        return nn.functional.silu(sum);
    }
}
