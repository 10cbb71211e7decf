using Qdf.Chemistry;
using Qdf.Learning.Fields;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Gpu;

/// <summary>
/// Runs every kernel on a few numbers, and compares values and gradients with plain tensor operations.
/// </summary>
internal sealed class SelfCheck(Launcher launcher)
{
    // Of the largest value. Rounding gives a hundredth of it, and a fault far more.
    private const float Tolerance = 1e-3f;

    // More than a block of threads, and more columns than lanes.
    private const int Rows = 70,
        Width = 36;

    // In several pieces, as for a large batch.
    private readonly GpuKernels _kernels = new(launcher) { PieceFloats = Rows * Width / 2 };
    private readonly Random _random = new(0);

    /// <summary>Each computes the same numbers on any kernels. Call them inside a dispose scope.</summary>
    public IEnumerable<(string Name, Func<IKernels, Tensor[]> Compute)> Cases =>
        [
            ("basis", Basis()),
            ("layers", Layers()),
            ("shells", Shells()),
            ("products", Products()),
            ("update", Update()),
        ];

    /// <summary>What differs, or null.</summary>
    public string? Fault()
    {
        using var scope = NewDisposeScope();
        using var recording = enable_grad();
        foreach ((string name, Func<IKernels, Tensor[]> compute) in Cases)
        {
            Tensor[] found = compute(_kernels);
            _kernels.ThrowPostponed();
            if (!compute(new TensorKernels()).Zip(found, Agree).All(agrees => agrees))
            {
                return $"Their self-check of the {name} gave other numbers.";
            }
        }

        return FindsNeighbours() ? null : "Their self-check found other neighbours.";
    }

    // A row of atoms 1 Å apart. Each has an edge to the next two, and a point sees only the far atom of its own edge.
    private bool FindsNeighbours()
    {
        const int Atoms = 300;
        var row = new QdfMolecule(
            "row",
            [.. Enumerable.Range(0, Atoms).Select(n => new QdfAtom(6, 0.6 * n, 0, 0.8 * n))]
        );
        var field = new SiteField(row, new int[Atoms], cutoff: 2.5, () => throw new NotSupportedException());
        GpuEdges edges = GpuEdges.Of(SiteBatch.Of(new Batch([field]))!, launcher);
        var points = new GpuPoints(edges, Atoms, edges.Lengths.lt(1.5), reach: 1, launcher);
        return edges.Count == (2 * Atoms) - 3
            && points.EntryAtoms.size(0) == 2 * (Atoms - 1)
            && points.EntryAtoms.eq(points.J).all().cpu().item<bool>()
            && Agree(full_like(points.EntrySquares, 0.3 * 0.3), points.EntrySquares);
    }

    private static bool Agree(Tensor expected, Tensor found)
    {
        float[] wanted = expected.ToFloats();
        float limit = Tolerance * wanted.Max(Math.Abs);
        return wanted.Zip(found.ToFloats()).All(pair => Math.Abs(pair.First - pair.Second) <= limit);
    }

    private static Func<IKernels, Tensor[]> WithGradients(Func<IKernels, Tensor> compute, params Tensor[] inputs)
    {
        Array.ForEach(inputs, input => input.requires_grad_());
        return kernels =>
            compute(kernels) is var value ? [value, .. autograd.grad([value], inputs, [value.detach()])] : [];
    }

    private Func<IKernels, Tensor[]> Basis()
    {
        BasisFunction[] Functions(string element) => [new(element, "s", Q: 1, 1), new(element, "p", Q: 2, 1)];
        var basis = new OrbitalBasis([Functions("H"), Functions("O")]) { Cutoff = 3 };
        PointSet[] sets = [new([0, 1, 0], [0, 2, Rows], Picks(below: 3), [.. Numbers(Rows).Select(d => 1 + d)])];
        Tensor zeta = Draw(4, 1) + 1;
        return WithGradients(kernels => kernels.Basis(basis, sets, zeta), zeta);
    }

    private Func<IKernels, Tensor[]> Layers()
    {
        Tensor x = Draw(Rows, Width),
            weight = Draw(Width, Width),
            biases = Draw(3, Width);
        Layer[] layers =
        [
            new(weight, biases, Activation.Silu) { Kinds = Picks(below: 3) },
            new(weight, Draw(Width), Activation.ResidualSilu),
        ];
        return WithGradients(kernels => kernels.Bounded(kernels.Layers(x, layers)), x, weight, biases);
    }

    private Func<IKernels, Tensor[]> Shells()
    {
        (Tensor distances, Tensor weights, int[] slots) = (Draw(Rows, 1), Draw(Rows, 1), Picks(below: 5));
        var shells = new GaussianShells(-0.5, 0.5, Overlap: 2);
        return WithGradients(kernels => kernels.Shells(shells, distances, weights, slots, 5), distances, weights);
    }

    private Func<IKernels, Tensor[]> Products()
    {
        ProductTerm[] terms = [new(To: 0, X: 0, Y: 0), new(To: 1, X: 1, Y: 0, Factor: 0)];
        var products = new SparseProducts(Rows, 5, Width, terms) { To = Picks(below: 5), Y = Picks(below: 5) };
        Tensor[] inputs = [Draw(Rows, 4), Draw(5, Width), Draw(Rows, 1), Draw(2 * Width, 4)];
        return WithGradients(
            kernels => kernels.Products(products, inputs[0], inputs[1], inputs[2], through: inputs[3]),
            inputs
        );
    }

    private Func<IKernels, Tensor[]> Update()
    {
        (Tensor start, Tensor gradient) = (Draw(2, Width, 4), Draw(2, Width, 4));
        return kernels =>
        {
            WeightBank Bank(Tensor? variance) =>
                new(start.clone(), ones_like(start), start.clone(), variance, start.clone());
            WeightBank[] banks = [Bank(ones_like(start)), Bank(variance: null)];
            kernels.Update(
                [.. banks.Select(bank => new WeightUpdate(bank, gradient, Step: 2, Rate: 0.5, Decay: 0.1))],
                new UpdateRule(Beta2: 0.9, MaxGradientNorm: 1, AverageRate: 0.5)
            );
            return [.. banks.SelectMany(bank => new[] { bank.Values, bank.Momentum, bank.Average! })];
        };
    }

    private float[] Numbers(long count) =>
        [.. Enumerable.Range(0, (int)count).Select(_ => _random.NextSingle() - 0.5f)];

    private Tensor Draw(params long[] shape) =>
        Numbers(shape.Aggregate((a, b) => a * b)).ToTensor(launcher.Device, shape);

    private int[] Picks(int below) => [.. Enumerable.Range(0, Rows).Select(_ => _random.Next(below))];
}
