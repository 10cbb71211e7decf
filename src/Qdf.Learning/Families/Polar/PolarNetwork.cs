using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.Polar;

/// <summary>
/// QDF on pair points, with a vector h on each point, and scalars a and vectors v (the p functions) on each atom. A row
/// of v holds the x components of all channels, then y, then z.
/// </summary>
internal sealed class PolarNetwork(Architecture architecture, IKernels kernels, WeightTensors weights)
    : EdgeNetwork(architecture, kernels, weights)
{
    private static readonly ProductTerm[] Polarised = Axes(k => [new(To: k, X: 0, Factor: 1 + k)]);
    private static readonly ProductTerm[] Angles = Axes(k =>
        [new(To: 0, X: k, Factor: k), new(To: 1, X: k, Y: k), new(To: 2, Y: k, Factor: k)]
    );

    private static readonly ProductTerm[] Dot = Axes(k => [new(To: 0, X: 2 * k, Y: (2 * k) + 1)]);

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

    private static readonly ProductTerm[] VectorPart = Axes(k => [new(To: k, X: 1 + k)]);
    private static readonly ProductTerm[] SideBySide = [new(To: 0, X: 0), new(To: 1, Y: 0)];

    private readonly PolarLimits _limits = new(architecture, kernels);

    private int Channels => Settings.Channels;

    public override MoleculeField Field(QdfMolecule molecule) => PolarField.Of(molecule, Architecture);

    public override EdgeGraph Graph(Batch batch) => batch.Derived("graph", () => new PolarGraph(batch, Architecture));

    public override IEnumerable<Array> Arrays(Batch batch, Batch? probes) =>
        [.. ReadoutArrays(batch), .. ((PolarGraph)Graph(batch)).Arrays];

    public override ForwardPass Forward(EdgeGraph graph, Tensor r)
    {
        var g = (PolarGraph)graph;
        var geometry = new PolarGeometry(g, r, Settings, Architecture.Elements.Count, Kernels);
        Tensor orbitals = Orbitals(g, geometry);
        Tensor[] last = Kernels.AsOne(() => Functional(orbitals, g, geometry));
        (Tensor h, Tensor a, Tensor v, Tensor values) = (last[0], last[1], last[2], last[3]);
        if (Settings.FarCutoff > 0)
        {
            values += _limits.AsValues(FarEnergy.Of(Layer(a, "W_far"), g, r, Settings.FarCutoff, Kernels));
        }

        return Pool(_limits.Apply(values, g, geometry), a, g.Batch) with
        {
            Density = new(() =>
            {
                Tensor refined = Layer(
                    Refine(Settings.Rounds, h, a, v, g, geometry),
                    $"W_functional.{Settings.Rounds}",
                    Activation.ResidualSilu
                );
                return new DensityHead(Architecture, Kernels, Weights, g, geometry).Of(refined, a, v);
            }),
        };
    }

    private static ProductTerm[] Axes(Func<int, ProductTerm[]> terms) => [.. Enumerable.Range(0, 3).SelectMany(terms)];

    private Tensor Layer(Tensor x, string name, Activation activation = Activation.None) =>
        Kernels.Layers(x, [Weights.Layer(name, activation)]);

    private Tensor Add(Tensor x, Tensor y) =>
        Kernels.Products(new((int)y.size(0), (int)y.size(0), (int)y.size(1), ProductTerm.Same), y, onto: x);

    // LCAO: h = SiLU(FC + a function of the pair's length + the embeddings of i and j).
    private Tensor Orbitals(PolarGraph g, PolarGeometry geometry)
    {
        Tensor Combination(Tensor functions, string name) =>
            Kernels.Layers(functions, [new Layer(Weights[name]) { InputsFirst = true }]);
        Tensor Psi() =>
            Add(Combination(geometry.Basis, "coefficient.weight"), Combination(geometry.PointShells, "length.weight"));
        Tensor embeddings = cat([Weights["embedding_i.weight"], Weights["embedding_j.weight"]]);
        return nn.functional.silu(Kernels.AsOne(() => [Kernels.Combine(g.ElementsToPoints, embeddings, Psi())])[0]);
    }

    // Returns the last h, a and v, and the atoms' values.
    private Tensor[] Functional(Tensor h, PolarGraph g, PolarGeometry geometry)
    {
        Tensor v = zeros(g.Atoms, 3 * Channels, device: Device),
            a = Kernels.Combine(ElementsToAtoms(g.Batch), Weights["embedding.weight"]);
        a = Kernels.Combine(g.ChargesToAtoms, Weights["charge.weight"], a);
        for (int round = 0; round < Settings.Rounds; round++)
        {
            h = round == 0 ? h : Refine(round, h, a, v, g, geometry);
            h = Layer(h, $"W_functional.{round}", Activation.ResidualSilu);

            // aᵢ += Σ w h and vᵢ += Σ wû ⊗ Ph, over the points of i.
            a = Kernels.Products(
                new(g.Points, g.Atoms, Settings.Dimension, ProductTerm.Weighted) { To = g.I },
                h,
                null,
                geometry.PointWeights,
                a
            );
            Tensor projected = Layer(h, $"W_polar.{round}");
            v = Kernels.Products(
                new(g.Points, g.Atoms, Channels, Polarised) { To = g.I },
                projected,
                null,
                geometry.PointWeights,
                v
            );
            (a, v) = Exchange(round, a, v, g, geometry);
        }

        a = Layer(a, "W_output", Activation.ResidualSilu);
        return [h, a, v, AtomValues(a, g.Batch)];
    }

    // h += U aᵢ + U' aⱼ + W[û·vᵢ, vᵢ·vⱼ, û·vⱼ]. The products carry angles and torsions.
    private Tensor Refine(int round, Tensor h, Tensor a, Tensor v, PolarGraph g, PolarGeometry geometry)
    {
        Tensor angles = Kernels.Products(
            new(g.Points, g.Points, Channels, Angles) { X = g.I, Y = g.J },
            v,
            v,
            geometry.PointDirections
        );
        Tensor ends = Layer(a, $"W_refine.{round}").view(2 * g.Atoms, Settings.Dimension);
        return Kernels.Combine(g.EndsToPoints, ends, Add(h, Layer(angles, $"W_angle.{round}")));
    }

    // Thin messages along all edges, after which a reads their scalar and (Av)·(Bv).
    private (Tensor A, Tensor V) Exchange(int round, Tensor a, Tensor v, PolarGraph g, PolarGeometry geometry)
    {
        Tensor sent = Kernels.Products(new(g.Atoms, g.Atoms, Channels, Messages), Layer(a, $"W_send.{round}"), v);
        int[] ends = g.Near.Ends;
        var alongLinks = new SparseProducts(ends.Length, g.Atoms, Channels, Filtered)
        {
            To = ends,
            X = g.LinkEdges,
            Y = g.Senders,
        };
        Tensor received = Kernels.Products(
            alongLinks,
            geometry.EdgeShells,
            sent,
            geometry.Directions,
            through: Weights[$"W_filter.{round}.weight"]
        );
        v = Kernels.Products(new(g.Atoms, g.Atoms, Channels, VectorPart), received, onto: v);

        Tensor mixed = Layer(v.view(3 * g.Atoms, Channels), $"W_vector.{round}").view(g.Atoms, 6 * Channels);
        Tensor dots = Kernels.Products(new(g.Atoms, g.Atoms, Channels, Dot), mixed, mixed);
        Tensor scalars = Kernels.Products(new(g.Atoms, g.Atoms, Channels, SideBySide), received, dots);
        return (Layer(Add(a, Layer(scalars, $"W_receive.{round}")), $"W_atom.{round}", Activation.ResidualSilu), v);
    }
}
