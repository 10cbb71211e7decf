using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.Polar;

/// <summary>
/// Rounds from the points to the atoms and among the atoms, which know the total charge from the start.
/// </summary>
internal sealed class PolarNetwork(Architecture architecture, IKernels kernels, WeightTensors weights)
    : PointNetwork(architecture, kernels, weights)
{
    protected override ForwardPass Forward(PolarGeometry geometry)
    {
        Features start = Start(geometry);
        Tensor[] last = Kernels.AsOne(() =>
        {
            Features x = Rounds(start, geometry);
            Tensor a = Layer(x.A, "W_output", Activation.ResidualSilu);
            return [x.H, a, x.V, AtomValues(a, geometry.Graph.Batch)];
        });
        (Features features, Tensor values) = (new(last[0], last[1], last[2]), last[3]);
        if (Settings.FarCutoff > 0)
        {
            values += Limits.AsValues(FarEnergy.Of(Layer(features.A, "W_far"), geometry, Settings.FarCutoff, Kernels));
        }

        return Finish(Limits.Apply(values, geometry), features, geometry);
    }

    private Features Rounds(Features x, PolarGeometry geometry)
    {
        x = x with { A = Kernels.Combine(geometry.Graph.ChargesToAtoms, Weights["charge.weight"], onto: x.A) };
        for (int round = 0; round < Settings.Rounds; round++)
        {
            x = x with { H = Functional(round, round == 0 ? x.H : Refine(round, x, geometry)) };
            x = Exchange(round, Integrate(round, x, geometry), geometry);
        }

        return x;
    }
}
