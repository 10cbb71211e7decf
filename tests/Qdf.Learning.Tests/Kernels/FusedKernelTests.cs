using Qdf.Chemistry;
using Qdf.Learning.Families;
using Qdf.Learning.Families.Grid;
using Qdf.Learning.Families.Pair;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Kernels.Fused;
using Qdf.Learning.Kernels.Gpu;
using Qdf.Learning.Models;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using Qdf.Learning.Tests.Models;
using static TorchSharp.torch;

namespace Qdf.Learning.Tests.Kernels;

/// <summary>
/// Each fused kernel against plain tensor operations. A width that the processor lacks runs in software, and the GPU's
/// kernels run in a loop.
/// </summary>
public sealed class FusedKernelTests
{
    // In place of a vector's width.
    private const int Gpu = 0;

    private readonly Random _random = new(7);

    public FusedKernelTests() => TorchRuntime.Load();

    public static TheoryData<int, int> WidthsAndThreads =>
        new()
        {
            { 512, 1 },
            { 512, 3 },
            { 256, 2 },
            { 128, 2 },
            { Gpu, 1 },
        };

    [Theory]
    [MemberData(nameof(WidthsAndThreads))]
    public void Basis(int bits, int threads)
    {
        using var scope = NewDisposeScope();
        foreach (QdfPreset preset in new[] { QdfPreset.Pair, QdfPreset.Paper, QdfPreset.Reference })
        {
            Architecture architecture = Small.RandomModel(Small.Settings(preset), true).Architecture();
            OrbitalBasis basis =
                preset == QdfPreset.Pair
                    ? PairFamily.Basis(architecture)
                    : SplitValenceBasis.For(architecture.Settings, architecture.Elements);
            PointSet[] sets =
            [
                .. from molecule in new[] { Small.Sample[0], Small.Thiol, Small.Sample[1] }
                let grid = AtomGrid.Of(molecule, 0.75, 0.5)
                let points = (QdfPoint[])[.. grid, molecule.Atoms[0].Position, new QdfPoint(30, 0, 0)]
                select PointSet.Of(molecule, architecture.ElementsOf(molecule), points, basis.Cutoff, grid.Length),
            ];
            Tensor zeta = (Draw(basis.Functions.Length, 1).detach().abs() + 0.1).requires_grad_();
            Tensor mean = Draw(basis.Functions.Length).detach();
            Compare(bits, threads, kernels => kernels.Basis(basis, sets, zeta), zeta);
            Compare(bits, threads, kernels => kernels.Basis(basis, sets, zeta, mean), zeta);
        }
    }

    [Theory]
    [MemberData(nameof(WidthsAndThreads))]
    public void Layers(int bits, int threads)
    {
        using var scope = NewDisposeScope();
        foreach (
            (int rows, int inputs, int width) in new[]
            {
                (0, 5, 7),
                (1, 1, 1),
                (7, 16, 33),
                (331, 85, 80),
                (200, 3, 128),
            }
        )
        {
            int[] groups = [0, rows / 3, rows / 3, rows],
                kinds = [.. Enumerable.Range(0, rows).Select(_ => _random.Next(3))];
            Tensor x = Draw(rows, inputs);
            Layer[] layers =
            [
                new(Draw(inputs, inputs), Draw(inputs), Activation.ResidualSilu),
                new(Draw(3, inputs, width), Draw(width), Activation.Silu),
                new(Draw(width, width), null, Activation.None),
                new(Draw(width, width), Draw(width), Activation.ResidualSilu),
                new(Draw(width, width), Draw(4, width), Activation.Silu) { Kinds = kinds },
                new(Draw(width, 6), Draw(3, 6)) { InputsFirst = true, Kinds = kinds },
                new(Draw(5, 6), Draw(5), Activation.Relu),
            ];
            Tensor[] weights = [.. layers.SelectMany(layer => new[] { layer.Weight, layer.Bias }).OfType<Tensor>()];
            Compare(bits, threads, kernels => kernels.Layers(x, layers, groups), [x, .. weights]);
            Compare(bits, threads, kernels => kernels.Layers(x.detach(), layers, groups), weights);

            // Without groups, and with all but the last layer frozen.
            layers[1] = new(Draw(width, inputs), null, Activation.Relu);
            weights = [.. layers.SelectMany(layer => new[] { layer.Weight, layer.Bias }).OfType<Tensor>()];
            Compare(bits, threads, kernels => kernels.Layers(x, layers), [x, .. weights]);
            Array.ForEach(weights[..^2], weight => weight.requires_grad_(false));
            Compare(bits, threads, kernels => kernels.Layers(x, layers), [x, .. weights[^2..]]);
            Compare(bits, threads, kernels => kernels.Layers(x.detach(), layers), weights[^2..]);
        }
    }

    [Theory]
    [MemberData(nameof(WidthsAndThreads))]
    public void Layers_whose_units_never_fire(int bits, int threads)
    {
        using var scope = NewDisposeScope();
        foreach ((int width, double deadShare) in new[] { (40, 0.5), (128, 0.3), (33, 1) })
        {
            Tensor Bias() =>
                Enumerable
                    .Range(0, width)
                    .Select(_ => _random.NextDouble() < deadShare ? -1e3f : 0.1f)
                    .ToArray()
                    .ToTensor(CPU)
                    .requires_grad_();
            Tensor x = Draw(230, 9);
            Layer[] layers =
            [
                new(Draw(2, 9, width), Bias(), Activation.Relu),
                new(Draw(width, width), Bias(), Activation.Relu),
                new(Draw(5, width), Draw(5)),
            ];
            Compare(
                bits,
                threads,
                kernels => kernels.Layers(x, layers, [0, 110, 230]),
                [x, .. layers.SelectMany(layer => new[] { layer.Weight, layer.Bias! })]
            );
        }
    }

    [Theory]
    [MemberData(nameof(WidthsAndThreads))]
    public void Bounded(int bits, int threads)
    {
        using var scope = NewDisposeScope();
        foreach (Tensor x in new[] { Draw(40, 37), Draw(3, 1), Draw(0, 5) })
        {
            Compare(bits, threads, kernels => kernels.Bounded(5 * x), x);
        }
    }

    [Theory]
    [MemberData(nameof(WidthsAndThreads))]
    public void Shells(int bits, int threads)
    {
        using var scope = NewDisposeScope();
        var shells = new GaussianShells(-1, 2, Overlap: 1.2);
        Tensor distances = Draw(50, 1),
            weights = Draw(50, 1);
        int[] slots = [.. Enumerable.Range(0, 50).Select(_ => _random.Next(7))];
        Compare(bits, threads, kernels => kernels.Shells(shells, distances, weights, slots, 9), distances, weights);
        Compare(bits, threads, kernels => kernels.Shells(shells, distances, weights.detach(), null, 50), distances);
    }

    [Theory]
    [MemberData(nameof(WidthsAndThreads))]
    public void Products(int bits, int threads)
    {
        using var scope = NewDisposeScope();
        int[] Rows(int below) => [.. Enumerable.Range(0, 40).Select(_ => _random.Next(below))];
        foreach (int channels in new[] { 1, 3, 21, 32, 70 })
        {
            ProductTerm[] terms =
            [
                new(0, 0),
                new(0, 1, Y: 2),
                new(1, 1, Factor: 1),
                new(1, 0, Y: 0, Factor: 0),
                new(2, 1, Y: 1, Factor: 1),
                new(2, Y: 0),
            ];
            var products = new SparseProducts(40, 6, channels, terms) { To = Rows(5), Y = Rows(11) };
            Tensor x = Draw(40, 2 * channels),
                y = Draw(11, 3 * channels),
                factors = Draw(40, 2),
                onto = Draw(6, 3 * channels);
            Compare(bits, threads, kernels => kernels.Products(products, x, y, factors, onto), x, y, factors, onto);

            // One tensor on both sides.
            var squares = new SparseProducts(40, 40, channels, [new(0, 0, Y: 2)]) { X = Rows(11), Y = Rows(11) };
            Compare(bits, threads, kernels => kernels.Products(squares, y, y), y);
        }
    }

    [Theory]
    [MemberData(nameof(WidthsAndThreads))]
    public void Products_through_a_layer(int bits, int threads)
    {
        using var scope = NewDisposeScope();
        int[] Rows(int below) => [.. Enumerable.Range(0, 300).Select(_ => _random.Next(below))];
        foreach (
            (int channels, int inputs, int[]? rows) in new[]
            {
                (32, 16, [.. Rows(130).Order()]),
                (21, 5, [.. Rows(300).Order()]),
                (3, 7, (int[]?)null),
            }
        )
        {
            var products = new SparseProducts(300, 6, channels, [new(0, 0, Y: 0), new(1, 1, Y: 1, Factor: 0)])
            {
                To = Rows(6),
                X = rows,
                Y = Rows(9),
            };
            Tensor x = Draw(300, inputs),
                y = Draw(9, 2 * channels),
                factors = Draw(300, 1),
                onto = Draw(6, 2 * channels),
                weight = Draw(2 * channels, inputs);
            Compare(
                bits,
                threads,
                kernels => kernels.Products(products, x, y, factors, onto, weight),
                x,
                y,
                factors,
                onto,
                weight
            );
            Compare(
                bits,
                threads,
                kernels => kernels.Products(products, x.detach(), y.detach(), factors.detach(), through: weight),
                weight
            );
            Compare(
                bits,
                threads,
                kernels => kernels.Products(products, x, y, factors, through: weight.detach()),
                x,
                y
            );
            Compare(
                bits,
                threads,
                kernels => kernels.Products(products, x.detach(), y, factors, through: weight.detach()),
                y
            );

            IKernels fused = Fused(new ThreadTeam(1), bits);
            Small.AssertClose(
                fused.Products(products, x.mm(weight.t()), y, factors),
                fused.Products(products, x, y, factors, through: weight),
                1e-5,
                "Wx"
            );
            Assert.Throws<InvalidOperationException>(() =>
                fused.Products(products with { X = Rows(300) }, x, y, factors, through: weight)
            );
        }
    }

    [Theory]
    [MemberData(nameof(WidthsAndThreads))]
    public void Operations_as_one(int bits, int threads)
    {
        using var scope = NewDisposeScope();
        foreach (int rows in new[] { 0, 12 })
        {
            Tensor x = Draw(rows, 6),
                weight = Draw(6, 6),
                narrow = Draw(3, 3),
                constant = Draw(rows, 6).detach();
            Tensor Chain(IKernels kernels)
            {
                // A weight that serves twice, views, results that are both used and returned, and one that is neither.
                Tensor[] results = kernels.AsOne(() =>
                {
                    Tensor a = kernels.Layers(x, [new Layer(weight, null, Activation.Silu)]);
                    Tensor b = kernels.Layers(a.view(2 * rows, 3), [new Layer(narrow)]).view(rows, 6);
                    Tensor c = kernels.Products(new(rows, rows, 6, [new(0, 0, Y: 0)]), a, a, onto: b);
                    kernels.Layers(c, [new Layer(weight)]);
                    return [c, b, constant, kernels.Layers(c, [new Layer(2 * weight)]), a.view(3 * rows, 2)];
                });

                // The sum hands one gradient tensor to several results.
                return results[0] + results[1] + (results[2] * results[3]) + results[4].view(rows, 6) + x;
            }

            Compare(bits, threads, Chain, x, weight, narrow);
        }
    }

    [Theory]
    [InlineData(256)]
    [InlineData(Gpu)]
    public void A_second_backward_pass_and_a_second_derivative_are_those_of_plain_tensors(int bits)
    {
        using var scope = NewDisposeScope();
        using var team = new ThreadTeam(2);
        Architecture architecture = Small.RandomModel(Small.Settings(QdfPreset.Pair), true).Architecture();
        OrbitalBasis basis = PairFamily.Basis(architecture);
        PointSet set = PointSet.Of(
            Small.Thiol,
            architecture.ElementsOf(Small.Thiol),
            AtomGrid.Of(Small.Thiol, 0.75, 0.5),
            basis.Cutoff
        );
        Tensor zeta = (Draw(basis.Functions.Length, 1).detach().abs() + 0.1).requires_grad_(),
            weight = Draw(19, basis.Functions.Length);

        Tensor[] Derivatives(IKernels kernels)
        {
            // h enters the sum twice, once through the other input.
            Tensor h = kernels.Layers(kernels.Basis(basis, [set], zeta), [new Layer(weight, null, Activation.Silu)]);
            Tensor mixed = kernels.Combine(
                SparseRows.Picks([.. Enumerable.Range(0, set.Count).Reverse()], perRow: 1),
                h.tanh(),
                h
            );
            Tensor bounded = kernels.AsOne(() =>
                [kernels.Bounded(kernels.Layers(mixed, [new Layer(weight) { InputsFirst = true }]))]
            )[0];
            Tensor loss = kernels.Gram(bounded, [0, 5, set.Count]).square().mean();
            Tensor first = autograd.grad([loss], [weight], retain_graph: true)[0];
            Tensor again = autograd.grad([loss], [weight], retain_graph: true)[0];
            Tensor slope = autograd.grad([loss], [zeta], retain_graph: true, create_graph: true)[0];
            return [first, again, slope, .. autograd.grad([slope.square().sum()], [weight, zeta])];
        }

        foreach (
            (Tensor expected, Tensor actual) in Derivatives(new TensorKernels()).Zip(Derivatives(Fused(team, bits)))
        )
        {
            Small.AssertClose(expected, actual, 1e-4, "A derivative");
        }
    }

    [Theory]
    [MemberData(nameof(WidthsAndThreads))]
    public void Gram(int bits, int threads)
    {
        using var scope = NewDisposeScope();
        Tensor x = Draw(210, 37);
        Compare(bits, threads, kernels => kernels.Gram(x, [0, 1, 1, 140, 210]), x);
    }

    [Theory]
    [MemberData(nameof(WidthsAndThreads))]
    public void Combine(int bits, int threads)
    {
        using var scope = NewDisposeScope();
        int[] starts = Offsets.Of([.. Enumerable.Range(0, 900)], row => row % 5);
        var matrix = new SparseRows(
            starts,
            [.. Enumerable.Range(0, starts[^1]).Select(_ => _random.Next(49))],
            Draw(starts[^1]).ToFloats()
        );
        Tensor x = Draw(50, 83),
            onto = Draw(900, 83);
        Compare(bits, threads, kernels => kernels.Combine(matrix, x), x);
        Compare(bits, threads, kernels => kernels.Combine(matrix, x, onto), x, onto);
    }

    [Theory]
    [MemberData(nameof(WidthsAndThreads))]
    public void Update(int bits, int threads)
    {
        using var scope = NewDisposeScope();
        using var team = new ThreadTeam(threads);
        WeightUpdate Slot(bool muon, params long[] shape)
        {
            Tensor Any() => Draw(shape).detach();
            Tensor rates = muon ? Draw(shape[0], 1, 1).detach().expand(shape).contiguous() : Any();
            return new(new WeightBank(Any(), rates, Any(), muon ? null : Any().abs(), Any()), Any(), 3, 0.1, 0.5);
        }

        static WeightUpdate Copy(WeightUpdate slot) =>
            slot.Bank is var (values, rates, momentum, variance, average)
                ? slot with
                {
                    Bank = new(values.clone(), rates, momentum.clone(), variance?.clone(), average!.clone()),
                }
                : slot;

        foreach (double maxNorm in new[] { 2, double.PositiveInfinity })
        {
            WeightUpdate[] plain =
            [
                Slot(false, 3),
                Slot(false, 40_001),
                Slot(true, 1, 32, 32),
                Slot(true, 3, 42, 21),
                Slot(true, 1, 90, 75),
            ];
            WeightUpdate[] fused = [.. plain.Select(Copy)];
            var rule = new UpdateRule(0.99, maxNorm, 0.3);
            new TensorKernels().Update(plain, rule);
            Fused(team, bits).Update(fused, rule);
            foreach ((WeightBank expected, WeightBank actual) in plain.Zip(fused, (a, b) => (a.Bank, b.Bank)))
            {
                Small.AssertClose(expected.Values, actual.Values, 1e-4, "The weights");
                Small.AssertClose(expected.Momentum, actual.Momentum, 1e-5, "The momentum");
                Small.AssertClose(expected.Variance ?? zeros(1), actual.Variance ?? zeros(1), 1e-5, "The variance");
                Small.AssertClose(expected.Average!, actual.Average!, 1e-4, "The average");
            }
        }
    }

    // Rounding in XᵀX grows fastest in the directions that the gradient lacks. Muon itself leaves singular values 0.3
    // from 1.
    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    public void Muon_stays_within_three_percent_on_a_tall_gradient_of_low_rank(int rank)
    {
        using var scope = NewDisposeScope();
        using var team = new ThreadTeam(1);
        Tensor gradient = Draw(256, rank).mm(Draw(rank, 128)).detach().unsqueeze(0);
        Tensor Step(IKernels kernels, ScalarType type)
        {
            Tensor like = gradient.to_type(type);
            var bank = new WeightBank(zeros_like(like), ones_like(like), zeros_like(like), null, null);
            kernels.Update([new(bank, like, 1, 1, 0)], new UpdateRule(0.99, double.PositiveInfinity, 1));
            return bank.Values.to_type(ScalarType.Float32);
        }

        Tensor exact = Step(new TensorKernels(), ScalarType.Float64);
        Small.AssertClose(
            exact,
            Step(FusedKernels.Create(team, FusedKernels.VectorBits), ScalarType.Float32),
            0.03,
            "The step"
        );
    }

    [Fact]
    public void Muon_steps_along_the_nearest_orthogonal_matrix()
    {
        using var scope = NewDisposeScope();
        Tensor gradient = Draw(48, 24).detach(),
            weights = zeros(48, 24);
        var bank = new WeightBank(weights.unsqueeze(0), ones(1, 48, 24), zeros(1, 48, 24), null, null);
        new TensorKernels().Update(
            [new(bank, gradient.unsqueeze(0), 1, 1, 0)],
            new UpdateRule(0.99, double.PositiveInfinity, 1)
        );

        (Tensor u, _, Tensor vt) = linalg.svd(gradient, fullMatrices: false);
        Tensor inSingularBasis = u.t().mm(-weights).mm(vt.t());
        Small.AssertClose(eye(24), inSingularBasis, 0.35, "The step");
    }

    [Theory]
    [MemberData(nameof(WidthsAndThreads))]
    public void A_value_that_is_not_a_number_reaches_the_output(int bits, int threads)
    {
        using var scope = NewDisposeScope();
        using var team = new ThreadTeam(threads);
        foreach (Activation activation in Enum.GetValues<Activation>())
        {
            Assert.All(
                Fused(team, bits).Layers(full(1, 2, float.NaN), [new Layer(ones(2, 2), null, activation)]).ToFloats(),
                value => Assert.True(float.IsNaN(value))
            );
        }
    }

    [Theory]
    [MemberData(nameof(WidthsAndThreads))]
    public void Lobes(int bits, int threads)
    {
        using var scope = NewDisposeScope();
        Tensor lobes = Draw(9, Lobe.Width),
            widths = new float[] { 0, 0, 0, 2.5f, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0 }.ToTensor(CPU);
        System.Numerics.Vector3[] Points(int count) =>
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(_ => Learning.Prediction.AnalyticDensity.Vector(_random.NextNormalPoint())),
            ];
        var cloud = new PointCloud([Points(700), Points(5), Points(64)]);
        Compare(bits, threads, kernels => kernels.Lobes(lobes + widths, [0, 4, 6, 9], cloud), lobes);
    }

    // Small pieces, so that a product through a layer takes several.
    private static IKernels Fused(ThreadTeam team, int bits) =>
        bits == Gpu ? new GpuKernels(new LoopLauncher()) { PieceFloats = 300 } : FusedKernels.Create(team, bits);

    private Tensor Draw(params long[] shape) =>
        new ParameterSpec("", shape, (random, _) => 0.4 * random.NextNormal())
            .Draw(_random)
            .Values.ToTensor(CPU, shape)
            .requires_grad_();

    private void Compare(int bits, int threads, Func<IKernels, Tensor> compute, params Tensor[] inputs)
    {
        using var team = new ThreadTeam(threads) { SmallestShare = 1 };
        IKernels fused = Fused(team, bits);
        Tensor expected = compute(new TensorKernels()),
            actual = compute(fused),
            direction = Draw(expected.shape).detach();
        Small.AssertClose(expected, actual, 1e-5, "The value");
        foreach (
            (Tensor wanted, Tensor found) in autograd
                .grad([(expected * direction).sum()], inputs)
                .Zip(autograd.grad([(actual * direction).sum()], inputs))
        )
        {
            Small.AssertClose(wanted, found, 5e-5, "A gradient");
        }

        using var noGradient = no_grad();
        Assert.Equal(actual.ToFloats(), compute(fused).ToFloats());
    }
}
