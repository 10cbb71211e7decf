using Qdf.Learning.Families.Polar;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.General;

/// <summary>
/// More rounds on the frozen trunk of a General model, for a target of their own: a density, a solvation free energy,
/// or any other label. The trunk's energy is no part of it.
/// </summary>
internal sealed class HeadNetwork(Architecture architecture, IKernels kernels, WeightTensors weights)
    : GeneralNetwork(architecture, kernels, weights)
{
    public override ForwardPass OnTrunk(Trunk trunk)
    {
        (Features x, PolarGeometry geometry) = (trunk.Features, trunk.Geometry);
        for (int round = Settings.Rounds; round < Architecture.AllRounds; round++)
        {
            Tensor[] next = Kernels.AsOne(() => Round(round, x, geometry));
            x = new(next[0], next[1], next[2]);
        }

        x = x with { A = Layer(x.A, "W_output", Activation.ResidualSilu) };
        Tensor values = AtomValues(x.A, geometry.Graph.Batch);
        if (Settings.Permittivity is double permittivity)
        {
            // The solvent polarises the bonds.
            Tensor q = trunk.Charges.Values + trunk.Charges.Flowed(Layer(x.H, "W_polarise"));
            var born = new GeneralisedBorn(trunk, Layer(x.A, "W_radius"), Settings.FarCutoff, Kernels);
            values += Limits.AsValues(born.Energy(q, permittivity));
        }

        return Finish(values, x, geometry);
    }

    // Returns h, a and v.
    private Tensor[] Round(int round, Features x, PolarGeometry geometry)
    {
        x = Integrate(round, x with { H = Functional(round, Refine(round, x, geometry)) }, geometry);
        x = Exchange(round, x with { A = Kernels.Bounded(x.A) }, geometry);
        return [x.H, Kernels.Bounded(x.A), x.V];
    }
}
