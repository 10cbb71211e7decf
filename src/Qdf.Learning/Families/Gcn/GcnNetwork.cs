using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.Gcn;

/// <summary>The paper's baseline, its Eq. 1: a graph convolution over all pairs of atoms.</summary>
internal sealed class GcnNetwork(Architecture architecture, IKernels kernels, WeightTensors weights)
    : Network(architecture, kernels, weights)
{
    // The points are the nuclei, and each counts as far from itself.
    public override MoleculeField Field(QdfMolecule molecule)
    {
        (int[] elements, QdfPoint[] nuclei) = (
            Architecture.ElementsOf(molecule),
            Architecture.Family.Points(molecule, Settings)
        );
        return new MoleculeField(
            molecule,
            PointSet.Of(molecule, elements, nuclei, double.PositiveInfinity, nuclei.Length)
        );
    }

    public override ForwardPass Forward(Batch batch)
    {
        int[] receivers =
        [
            .. batch.Sets.SelectMany((set, m) => set.Starts.GroupOfEachRow().Select(i => batch.AtomStarts[m] + i)),
        ];
        int[] senders = [.. batch.Sets.SelectMany((set, m) => set.Atoms.Select(j => batch.AtomStarts[m] + j))];
        Tensor i = receivers.ToTensor(Device),
            elements = batch.Elements.ToTensor(Device);
        Tensor d = batch.Sets.SelectMany(set => set.Distances).ToArray().ToTensor(Device).unsqueeze(1);

        // w(D) = exp(-γD²), one column a layer. The sigmoid keeps γ positive.
        Tensor gamma = Weights["gamma.weight"].sigmoid().Rows(elements).Rows(i);
        Tensor w = exp(-gamma * d.square());
        Tensor a = Weights["embedding.weight"].Rows(elements);
        for (int l = 0; l < Settings.ConvolutionLayers; l++)
        {
            Tensor h = Kernels.Layers(a, [Weights.Layer($"W_atom.{l}", Activation.Relu)]);
            var convolution = new SparseProducts(
                senders.Length,
                batch.AtomStarts[^1],
                Settings.Dimension,
                [new(To: 0, X: 0, Factor: l)]
            );
            a = Kernels.Products(convolution with { To = receivers, X = senders }, h, null, w, onto: h);
            a *= (a.square().sum(1, keepdim: true) + 1e-24).rsqrt();
        }

        Layer[] output = Weights.Stack("W_output", 0, Settings.FunctionalLayers, Activation.Relu);
        return SumAndProject(Kernels.Layers(a, output), batch.AtomStarts);
    }
}
