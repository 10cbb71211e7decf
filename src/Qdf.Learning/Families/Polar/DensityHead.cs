using Qdf.Chemistry;
using Qdf.Chemistry.Densities;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Models.Recipes;
using static Qdf.Learning.Models.ParameterSpec;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.Polar;

/// <summary>
/// Turns Polar's features into <see cref="Lobe"/>s: sixteen on each nucleus, which start as the free atom, and a few
/// along each pair. Until they are packed, lobes are tensors of [rows, components, lobes], whose amplitudes are in
/// √electrons.
/// </summary>
internal sealed class DensityHead(
    Architecture architecture,
    IKernels kernels,
    WeightTensors weights,
    PolarGeometry geometry
)
{
    private const int OnAtom = FreeAtom.Shells;

    // Where along the pair, as a share of its length, each lobe starts, and its k in Å⁻¹.
    private static readonly float[] PairPlaces = [0.5f, 0.3f, -0.2f],
        PairWidths = [1.8f, 2.4f, 2f];

    private static readonly ProductTerm[] Outer =
    [
        .. Lobe.Symmetric.Select((axes, n) => new ProductTerm(To: n, X: axes.Row, Y: axes.Column)),
    ];
    private static readonly ProductTerm[] Spread = ProductTerm.Spread(components: 6);
    private static readonly ProductTerm[] Sent = [.. Spread.Select(term => term with { Y = 0 })];

    private static int OnPair => PairPlaces.Length;

    private int Channels => architecture.Settings.Channels;

    private PolarGraph Graph => geometry.Graph;

    private Device Device => weights.Device;

    private QdfTarget Target => architecture.Targets[architecture.DensityTarget!.Value];

    public static ParameterSpec[] Parameters(Architecture architecture)
    {
        (int n, int c) = (architecture.Settings.Dimension, architecture.Settings.Channels);

        // Zero, so that training starts from spherical atoms.
        ParameterSpec Output(string name, int inputs, int outputs) =>
            ParameterSpec.Matrix(name, inputs, outputs) with
            {
                Initial = (_, _) => 0,
                RateFactor = 0.3,
            };
        return
        [
            Hidden("density.send", n, c),
            Hidden("density.filter", GaussianShells.Count, c),
            Hidden("density.polar", n, c),
            Hidden("density.square", c, 2 * c),
            .. ParameterSpec.Linear("density.atom_gates", n, 2 * c, hidden: true),
            ParameterSpec.Table("density.element.weight", architecture.ElementRows, 3 * OnAtom, (_, _) => 0),
            Output("density.atom_s", n, 3 * OnAtom),
            Output("density.atom_p", c, OnAtom),
            Output("density.atom_d", c, OnAtom),
            .. ParameterSpec.Linear("density.pair_gates", n, 4 * c, hidden: true),
            Output("density.pair_s", n, 6 * OnPair),
            Output("density.pair_p", c, 2 * OnPair),
            Output("density.pair_d", c, OnPair),
        ];
    }

    /// <param name="h">On the points, like a and v on the atoms.</param>
    public LobeDensity Of(Tensor h, Tensor a, Tensor v)
    {
        Tensor pairShapes = Quadrupoles(geometry.PointDirections),
            t = DFunctions(h, a, v, pairShapes);
        Tensor nuclei = Graph
            .Batch.Fields.SelectMany(field =>
                QdfPoint.ToComponents(
                    field.Molecule.Atoms.Select(atom => atom.Position - field.Molecule.Atoms[0].Position)
                )
            )
            .Select(coordinate => (float)coordinate)
            .ToArray()
            .ToTensor(Device, Graph.Atoms, 3);
        return Pack(OnAtoms(nuclei, a, v, t), OnPairs(kernels.Pick(nuclei, Graph.I), h, v, t, pairShapes));
    }

    // ûûᵀ − I/3, as six components.
    private Tensor Quadrupoles(Tensor directions) =>
        kernels.RowByRow(Outer, 1, directions, directions) - (Identity().view(1, 6) / 3);

    // Vectors cannot tell the plane of a double bond from the space above it, so atoms get symmetric matrices t too.
    private Tensor DFunctions(Tensor h, Tensor a, Tensor v, Tensor pairShapes)
    {
        Tensor mixed = Layer(v.view(3 * Graph.Atoms, Channels), "square").view(Graph.Atoms, 6 * Channels);
        ProductTerm[] squares =
        [
            .. from entry in Lobe.Symmetric.Index()
            from axes in new[] { entry.Item, (Row: entry.Item.Column, Column: entry.Item.Row) }
            select new ProductTerm(To: entry.Index, X: 2 * axes.Row, Y: (2 * axes.Column) + 1),
        ];
        Tensor t = kernels.RowByRow(squares, Channels, mixed, mixed);

        // tᵢ += Σ 3w (ûûᵀ − I/3) ⊗ Ph over the points of i, and the same from its neighbours' a along its links.
        Tensor pointShapes = 3 * geometry.PointEnvelopes * pairShapes;
        t = kernels.Products(Graph.PointsToAtoms(Spread, Channels), Layer(h, "polar"), factors: pointShapes, onto: t);
        return kernels.Products(
            Graph.Near.AlongLinks(Sent, Channels),
            x: geometry.EdgeShells,
            y: Layer(a, "send"),
            factors: Quadrupoles(geometry.Directions),
            onto: t,
            through: weights["density.filter.weight"]
        );
    }

    private Tensor OnAtoms(Tensor nuclei, Tensor a, Tensor v, Tensor t)
    {
        AtomShell[][] free =
        [
            .. architecture.Elements.Zip(Target.ElementTerms, (e, n) => FreeAtom.Of(Elements.AtomicNumber(e), n)),
        ];
        Tensor Table(Func<AtomShell, double> of) =>
            kernels
                .Pick(
                    free.SelectMany(shells => shells)
                        .Select(shell => (float)of(shell))
                        .ToArray()
                        .ToTensor(Device, free.Length, OnAtom),
                    Graph.Elements
                )
                .unsqueeze(1);

        // Few points fall into a core, so it may change little: a free fit would hide whole electrons there.
        static double Freedom(AtomShell shell) => 0.05 + (1 / (1 + (shell.Zeta / 25)));
        Tensor room = Table(shell => Freedom(shell) * Math.Sqrt(shell.Plain + shell.Hollow + (0.02 / shell.Zeta)));
        Tensor learned = kernels.Combine(
            SparseRows.Picks(Graph.Elements, perRow: 1),
            weights["density.element.weight"],
            Layer(a, "atom_s")
        );
        Tensor[] s = learned.tanh().view(Graph.Atoms, 3, OnAtom).split(1, 1);
        Tensor gates = Layer(a, "atom_gates");
        Tensor p = Gated(gates, v, 3, [(0, null)], "atom_p"),
            d = Gated(gates, t, 6, [(1, null)], "atom_d");
        return cat(
            [
                nuclei.unsqueeze(2).expand(Graph.Atoms, 3, OnAtom),
                Table(shell => Math.Sqrt(shell.Zeta)) * exp(Table(shell => 0.4 * Freedom(shell)) * s[0]),
                Table(shell => Math.Sqrt(shell.Plain)) + (room * s[1]),
                room * p,
                (Identity() * (Table(shell => Math.Sqrt(shell.Hollow / 1.5)) + (room * s[2]))) + (room * d),
            ],
            1
        );
    }

    private Tensor OnPairs(Tensor nuclei, Tensor h, Tensor v, Tensor t, Tensor pairShapes)
    {
        Tensor[] s = Layer(h, "pair_s").view(Graph.Points, 6, OnPair).split(1, 1);
        Tensor gates = Layer(h, "pair_gates"),
            u = geometry.PointDirections.unsqueeze(2);
        Tensor[] p = Gated(gates, v, 3, [(0, Graph.I), (1, Graph.J)], "pair_p").split(OnPair, 2);
        Tensor d = Gated(gates, t, 6, [(2, Graph.I), (3, Graph.J)], "pair_d");
        Tensor along =
            (PairPlaces.ToTensor(Device) + (0.3 * s[0].tanh()))
            * kernels.Pick(geometry.Lengths, Graph.PointEdges).unsqueeze(2);

        // The lobes fade out with their pair.
        Tensor size = 0.5 * (geometry.PointEnvelopes + 1e-12).sqrt().unsqueeze(2);
        return cat(
            [
                nuclei.unsqueeze(2) + (along * u) + (0.3 * p[0]),
                PairWidths.ToTensor(Device) * exp(0.7 * s[1].tanh()),
                size * (0.5 + s[2]),
                size * ((s[3] * u) + p[1]),
                size * (((0.2 + s[4]) * Identity()) + (s[5] * pairShapes.unsqueeze(2)) + d),
            ],
            1
        );
    }

    // Orders the lobes by molecule, and scales them to its electrons and to electrons per Bohr³.
    private LobeDensity Pack(Tensor onAtoms, Tensor onPairs)
    {
        (int[] atoms, int[] points) = (Graph.Batch.AtomStarts, Graph.Batch.PointStarts);
        int[] starts = [.. atoms.Zip(points, (atom, point) => (OnAtom * atom) + (OnPair * point))];
        int[] order =
        [
            .. Enumerable
                .Range(0, Graph.Batch.Count)
                .SelectMany(m =>
                    Enumerable
                        .Range(OnAtom * atoms[m], OnAtom * (atoms[m + 1] - atoms[m]))
                        .Concat(
                            Enumerable.Range(
                                (OnAtom * Graph.Atoms) + (OnPair * points[m]),
                                OnPair * (points[m + 1] - points[m])
                            )
                        )
                ),
        ];
        static Tensor Rows(Tensor lobes) => lobes.transpose(1, 2).reshape(lobes.size(0) * lobes.size(2), Lobe.Width);
        Tensor[] part = kernels.Pick(cat([Rows(onAtoms), Rows(onPairs)]), order).split([3, 1, 10], 1);

        // The electrons of a lobe are a² + |b|²/2 + tr S²/2.
        Tensor held = part[2].square().mm(new[] { 1, .5f, .5f, .5f, .5f, .5f, .5f, 1, 1, 1 }.ToTensor(Device, 10, 1));
        float[] wanted = Array.ConvertAll(Graph.Batch.Fields, field =>
            (float)Math.Max(1e-12, architecture.Baseline(Target, field.Molecule) - field.Molecule.Charge)
        );
        Tensor scale = wanted.ToTensor(Device, wanted.Length, 1) / kernels.Combine(SparseRows.Sums(starts), held);
        Tensor height = (FreeAtom.Peak(1) * part[1].pow(3) * kernels.Pick(scale, starts.GroupOfEachRow())).sqrt();
        return new LobeDensity(cat([part[0], part[1], height * part[2]], 1), starts, Graph.Batch, kernels);
    }

    // W Σ gate ⊙ feature, for each component. A source names its block of the gates, and the feature's row for each of
    // theirs.
    private Tensor Gated(
        Tensor gates,
        Tensor features,
        int components,
        (int Gate, BatchArray<int>? Rows)[] sources,
        string name
    )
    {
        int rows = (int)gates.size(0);
        Tensor? sum = null;
        foreach ((int gate, BatchArray<int>? from) in sources)
        {
            ProductTerm[] terms =
            [
                .. Enumerable.Range(0, components).Select(n => new ProductTerm(To: n, X: gate, Y: n)),
            ];
            sum = kernels.Products(new(rows, rows, Channels, terms) { Y = from }, gates, features, onto: sum);
        }

        Tensor result = Layer(sum!.view(rows * components, Channels), name);
        return result.view(rows, components, result.size(1));
    }

    private Tensor Identity() => new float[] { 1, 1, 1, 0, 0, 0 }.ToTensor(Device, 1, 6, 1);

    private Tensor Layer(Tensor x, string name) => kernels.Layers(x, [weights.Layer($"density.{name}")]);
}
