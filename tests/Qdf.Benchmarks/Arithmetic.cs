using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;
using static TorchSharp.torch;

namespace Qdf.Benchmarks;

/// <summary>
/// Counts the additions and multiplications that the kernels' equations need, forward and backward. An exponential, a
/// root or a division counts as one. The few elementwise tensor operations between kernels are left out. The products
/// with zero that a ReLU layer skips do count, so Reference's rate is higher than the processor's.
/// </summary>
internal sealed class Arithmetic(IKernels kernels) : IKernels
{
    private double _count;

    /// <summary>For one molecule in training.</summary>
    public static double Of(TrainingData data, QdfSettings settings)
    {
        const int Steps = 20;
        using var trainer = new Trainer(data, settings);
        using var cpu = Compute.For("cpu", 1);
        var counter = new Arithmetic(cpu.Kernels);
        using var counted = new Compute(CPU, 1, _ => counter);
        using var learner = new Learner(
            new StartingPoint(data, trainer.Settings, null, false, cpu, default),
            data.Train,
            counted
        );
        for (int step = 0; step < Steps; step++)
        {
            learner.Step(step);
        }

        return counter._count / (Steps * trainer.Settings.BatchSize!.Value);
    }

    public Tensor Basis(OrbitalBasis basis, IReadOnlyList<PointSet> sets, Tensor zeta, Tensor? mean = null)
    {
        double functions = sets.Sum(set =>
            set.Atoms.Sum(atom => basis.Starts[set.Elements[atom] + 1] - basis.Starts[set.Elements[atom]])
        );
        Add(functions * (basis.NormalizedOnGrid ? 11 : 5));
        Add(2 * (functions + (sets.Sum(set => set.Count) * basis.Functions.Length)), zeta);
        return kernels.Basis(basis, sets, zeta, mean);
    }

    public Tensor Layers(Tensor x, IReadOnlyList<Layer> layers, int[]? groups = null)
    {
        bool throughInput = x.requires_grad;
        long inputs = x.size(1);
        foreach (Layer layer in layers)
        {
            long outputs = layer.Weight.size(-1) * layer.Weight.size(-2) / inputs;
            double product = 2.0 * x.size(0) * inputs * outputs;
            double rest =
                x.size(0)
                * outputs
                * layer.Activation switch
                {
                    Activation.Silu => 4,
                    Activation.ResidualSilu => 6,
                    _ => 1,
                };
            Add((product * (throughInput ? 2 : 1)) + rest);
            Add(product + rest, layer.Weight);
            (inputs, throughInput) = (outputs, throughInput || layer.Weight.requires_grad);
        }

        return kernels.Layers(x, layers, groups);
    }

    public Tensor Bounded(Tensor x)
    {
        Add(3.0 * x.NumberOfElements);
        Add(5.0 * x.NumberOfElements, x);
        return kernels.Bounded(x);
    }

    public Tensor Gram(Tensor x, int[] groups)
    {
        Add(x.NumberOfElements * x.size(1));
        Add(2.0 * x.NumberOfElements * x.size(1), x);
        return kernels.Gram(x, groups);
    }

    public Tensor Combine(SparseRows matrix, Tensor x, Tensor? onto = null)
    {
        Add(2.0 * matrix.Values.Length * x.size(1) * (x.requires_grad ? 2 : 1));
        return kernels.Combine(matrix, x, onto);
    }

    public Tensor Shells(GaussianShells shells, Tensor distances, Tensor weights, BatchArray<int>? slots, int slotCount)
    {
        Add(distances.size(0) * GaussianShells.Count * (distances.requires_grad ? 10 : 6));
        return kernels.Shells(shells, distances, weights, slots, slotCount);
    }

    public Tensor Products(
        SparseProducts products,
        Tensor x,
        Tensor? y = null,
        Tensor? factors = null,
        Tensor? onto = null,
        Tensor? through = null
    )
    {
        foreach (ProductTerm term in products.Terms)
        {
            Tensor[] used =
            [
                .. new[] { term.X, term.Y, term.Factor }
                    .Zip([through is { requires_grad: true } ? through : x, y, factors])
                    .Where(pair => pair.First is not null)
                    .Select(pair => pair.Second!),
            ];
            Add(
                (double)products.Links
                    * products.Channels
                    * used.Length
                    * (1 + used.Count(tensor => tensor.requires_grad))
            );
        }

        if (through is not null)
        {
            Add(
                2.0
                    * x.size(0)
                    * through.NumberOfElements
                    * (1 + new[] { x, through }.Count(tensor => tensor.requires_grad))
            );
        }

        return kernels.Products(products, x, y, factors, onto, through);
    }

    public Tensor Lobes(Tensor lobes, int[] starts, PointCloud points) =>
        throw new NotSupportedException("No benchmark has densities.");

    public void Update(IReadOnlyList<WeightUpdate> updates, UpdateRule rule)
    {
        // A step of Muon is two symmetric products and a full one. For a tall matrix it is four small symmetric ones.
        foreach ((Tensor values, _, _, Tensor? variance, _) in updates.Select(update => update.Bank))
        {
            (double rows, double columns, int steps) = variance is null
                ? (values.size(1), values.size(2), UpdateRule.NewtonSchulz.Length)
                : (1, 0, 0);
            double perColumn =
                rows >= 2 * columns ? 3 + (((4 * steps) - 3) * columns / rows) : steps * (3 + (columns / rows));
            Add(values.NumberOfElements * (18 + (columns * perColumn)));
        }

        kernels.Update(updates, rule);
    }

    private void Add(double count, Tensor? ifLearned = null) =>
        _count += ifLearned is { requires_grad: false } ? 0 : count;
}
