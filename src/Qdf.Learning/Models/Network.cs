using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Models;

/// <summary>A model's equations over a set of weights. Call it inside a dispose scope.</summary>
internal abstract class Network(Architecture architecture, IKernels kernels, WeightTensors weights)
{
    public Architecture Architecture { get; } = architecture;

    protected QdfSettings Settings => Architecture.Settings;

    public IKernels Kernels { get; } = kernels;

    protected WeightTensors Weights { get; } = weights;

    public Device Device => Weights.Device;

    /// <summary>Geometry only, so any thread may call it.</summary>
    public abstract MoleculeField Field(QdfMolecule molecule);

    public abstract ForwardPass Forward(Batch batch);

    /// <summary>
    /// What passes over these batches read on the device, for a <see cref="Packet"/>. Any thread may call it.
    /// </summary>
    public virtual IEnumerable<Array> Arrays(Batch batch, Batch? probes) => [];

    protected static SparseRows ElementsToAtoms(Batch batch) =>
        batch.Derived("elements", () => SparseRows.Picks(batch.Elements, perRow: 1));

    /// <summary>Those of <see cref="AtomValues"/> and <see cref="Pool"/>.</summary>
    protected static Array[] ReadoutArrays(Batch batch) =>
        [.. ElementsToAtoms(batch).Arrays, .. AtomsToMolecules(batch).Arrays];

    /// <summary>The paper's output: one linear layer on the sum, or the mean, of each molecule's rows.</summary>
    protected ForwardPass SumAndProject(Tensor rows, int[] starts)
    {
        (Tensor sums, Tensor counts) = SumRows(rows, starts);
        Tensor total = Kernels.Layers(sums, [new Layer(Weights["W_property.weight"])]);
        return new ForwardPass(
            Architecture,
            ByTarget(total, () => total / counts) + Weights["W_property.bias"],
            new((sums, counts))
        );
    }

    /// <summary>The weights of <see cref="AtomValues"/> and <see cref="Pool"/>.</summary>
    public static ParameterSpec[] ReadoutParameters(Architecture architecture)
    {
        (RowKey[] targets, int n) = (architecture.TargetRows, architecture.Settings.Dimension);
        RowKey[] terms =
        [
            .. from element in architecture.Elements from target in targets select target with { Element = element },
        ];
        bool allGrow = architecture.Targets.All(target => target.GrowsWithSize);
        return
        [
            ParameterSpec.Table("W_property.weight", targets, n, (_, _) => 0),
            ParameterSpec.Table("element_term.weight", terms, 1, (_, _) => 0),
            .. allGrow ? [] : new[] { ParameterSpec.Table("W_attention.weight", targets, n, (_, _) => 0) },
        ];
    }

    /// <summary>What each atom adds to each target, from its last layer a.</summary>
    protected Tensor AtomValues(Tensor a, Batch batch)
    {
        // A molecule sums a dozen atoms, and its scaled label is about 1.
        const double OutputScale = 0.3;
        Tensor terms = Weights["element_term.weight"].view(Architecture.Elements.Count, -1);
        Tensor learned = Kernels.Layers(a, [new Layer(OutputScale * Weights["W_property.weight"])]);
        return Kernels.Combine(ElementsToAtoms(batch), terms, learned);
    }

    /// <summary>The sum of the atoms' values, or their weighted mean.</summary>
    protected ForwardPass Pool(Tensor values, Tensor a, Batch batch)
    {
        SparseRows atomsToMolecules = AtomsToMolecules(batch);
        Tensor totals = ByTarget(Kernels.Combine(atomsToMolecules, values), () =>
        {
            // An orbital sits on a few atoms, so their share in the mean is learned. The tanh keeps exp finite.
            Tensor share = exp(10 * Kernels.Layers(a, [new Layer(0.1 * Weights["W_attention.weight"])]).tanh());
            return Kernels.Combine(atomsToMolecules, share * values) / Kernels.Combine(atomsToMolecules, share);
        });
        return new ForwardPass(Architecture, totals, new(() => SumRows(a, batch.AtomStarts)));
    }

    private static SparseRows AtomsToMolecules(Batch batch) =>
        batch.Derived("molecules", () => SparseRows.Sums(batch.AtomStarts));

    private (Tensor Sums, Tensor Counts) SumRows(Tensor rows, int[] starts) =>
        (
            Kernels.Combine(SparseRows.Sums(starts), rows),
            starts.Zip(starts[1..], (first, end) => (float)(end - first)).ToArray().ToTensor(Device).unsqueeze(1)
        );

    /// <summary>
    /// Takes each target's column from the first tensor if it grows with size, and else from the second.
    /// </summary>
    private Tensor ByTarget(Tensor growing, Func<Tensor> steady)
    {
        if (Architecture.Targets.All(target => target.GrowsWithSize))
        {
            return growing;
        }

        Tensor grows = Architecture.Targets.Select(target => target.GrowsWithSize ? 1f : 0f).ToArray().ToTensor(Device);
        return (grows * growing) + ((1 - grows) * steady());
    }
}
