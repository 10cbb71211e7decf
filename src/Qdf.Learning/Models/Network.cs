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

    protected IKernels Kernels { get; } = kernels;

    protected WeightTensors Weights { get; } = weights;

    protected Device Device => Weights.Device;

    /// <summary>Geometry only, so any thread may call it.</summary>
    public abstract MoleculeField Field(QdfMolecule molecule);

    /// <summary>[molecules, targets], before each target's scale and element terms.</summary>
    public virtual Tensor Output(Batch batch)
    {
        (Tensor sums, Tensor counts) = Pool(batch);
        Tensor total = Kernels.Layers(sums, [new Layer(Weights["W_property.weight"])]);
        return ByTarget(total, () => total / counts) + Weights["W_property.bias"];
    }

    /// <summary>[molecules, N]: the last layer, summed over the molecule, or averaged if no target grows with size.</summary>
    public Tensor Descriptor(Batch batch)
    {
        (Tensor sums, Tensor counts) = Pool(batch);
        return Architecture.Targets.Any(target => target.GrowsWithSize) ? sums : sums / counts;
    }

    /// <summary>The last layer summed over each molecule, and the number of terms in each sum.</summary>
    protected abstract (Tensor Sums, Tensor Counts) Pool(Batch batch);

    protected (Tensor Sums, Tensor Counts) SumRows(Tensor rows, int[] starts) => (
        Kernels.Combine(SparseRows.Sums(starts), rows),
        starts.Zip(starts[1..], (first, end) => (float)(end - first)).ToArray().ToTensor(Device).unsqueeze(1));

    /// <summary>Takes each target's column from the first tensor if it grows with size, and else from the second.</summary>
    protected Tensor ByTarget(Tensor growing, Func<Tensor> steady)
    {
        if (Architecture.Targets.All(target => target.GrowsWithSize))
        {
            return growing;
        }

        Tensor grows = Architecture.Targets.Select(target => target.GrowsWithSize ? 1f : 0f).ToArray().ToTensor(Device);
        return (grows * growing) + ((1 - grows) * steady());
    }
}
