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

    public abstract ForwardPass Forward(Batch batch);

    /// <summary>The paper's output: one linear layer on the sum, or the mean, of each molecule's rows.</summary>
    protected ForwardPass SumAndProject(Tensor rows, int[] starts)
    {
        (Tensor sums, Tensor counts) = SumRows(rows, starts);
        Tensor total = Kernels.Layers(sums, [new Layer(Weights["W_property.weight"])]);
        return new ForwardPass(Architecture, ByTarget(total, () => total / counts) + Weights["W_property.bias"], new((sums, counts)));
    }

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
