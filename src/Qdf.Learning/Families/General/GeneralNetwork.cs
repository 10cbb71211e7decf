using Qdf.Learning.Families.Polar;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.General;

/// <summary>What General's rounds leave for its energy and for its heads.</summary>
/// <param name="SquaredLengths">Of all edges.</param>
/// <param name="Electrostatic">Each atom's share of the charges' Coulomb energy, in eV.</param>
internal sealed record Trunk(
    PolarGeometry Geometry,
    Tensor SquaredLengths,
    Features Features,
    AtomicCharges Charges,
    Lazy<Tensor> Electrostatic
);

/// <summary>
/// Polar's rounds, each of which also places the charges and lets the atoms read them. The energy is the atoms' values,
/// plus the charges' Coulomb energy, plus D3. Features are bounded, so that no product of them can grow without end.
/// </summary>
internal class GeneralNetwork(Architecture architecture, IKernels kernels, WeightTensors weights)
    : PointNetwork(architecture, kernels, weights)
{
    // In V⁻¹.
    private const double PotentialScale = 0.2;

    // In Å. The charges of closer atoms are left to the network.
    private const double CoreRadius = 2.2;

    private static readonly ProductTerm[] Twists = Contractions(DFunctions.Components);
    private static readonly ProductTerm[] Spread =
    [
        .. Enumerable.Range(0, DFunctions.Components).Select(k => new ProductTerm(To: k, X: 0, Factor: k)),
    ];

    /// <summary>The d functions on each atom.</summary>
    public static int DChannels(QdfSettings settings) => (settings.Channels + 1) / 2;

    public virtual ForwardPass OnTrunk(Trunk trunk)
    {
        PolarGraph graph = trunk.Geometry.Graph;
        Features x = trunk.Features with { A = Layer(trunk.Features.A, "W_output", Activation.ResidualSilu) };
        Tensor values = AtomValues(x.A, graph.Batch);

        // An orbital energy, say, has no such parts.
        int energy = Architecture.Targets.ToList().FindIndex(target => target.GrowsWithSize && !target.IsDensity);
        if (energy >= 0)
        {
            Tensor dispersion = Dispersion.Of(graph, trunk.SquaredLengths, Settings.FarCutoff, Kernels);
            values += Limits.AsValues(trunk.Electrostatic.Value + dispersion, otherwise: energy);
        }

        ForwardPass pass = Finish(Limits.Apply(values, trunk.Geometry), x, trunk.Geometry);
        return pass with { Charges = (trunk.Charges.Values, trunk.Charges.Strain) };
    }

    protected sealed override ForwardPass Forward(PolarGeometry geometry)
    {
        PolarGraph graph = geometry.Graph;
        Tensor squared = Kernels.SquaredLengths(geometry.Vectors);
        var coulomb = new Coulomb(graph, squared, CoreRadius, Settings.FarCutoff, Kernels);
        var charges = new AtomicCharges(geometry, Kernels);
        var d = new DFunctions(geometry, Kernels);

        Features x = Start(geometry);
        Tensor t = zeros(graph.Atoms, DFunctions.Components * DChannels(Settings), device: Device);
        Tensor potential = null!;
        for (int round = 0; round < Settings.Rounds; round++)
        {
            Tensor[] local = Kernels.AsOne(() => OnPoints(round, x, t, d, geometry));
            (x, t) = (new(local[0], local[1], local[2]), local[3]);

            charges.Update(flows: local[4], ions: local[5]);
            potential = coulomb.Potential(charges.Values);
            Tensor electric = cat([charges.Values, PotentialScale * potential], 1);

            Tensor[] shared = Kernels.AsOne(() => AmongAtoms(round, x, electric, geometry));
            x = x with { A = shared[0], V = shared[1] };
        }

        return OnTrunk(new Trunk(geometry, squared, x, charges, new(() => coulomb.Energy(charges.Values, potential))));
    }

    // If h could grow, bounding v would scale it to one length, and so make a cusp wherever symmetry takes v through 0.
    protected sealed override Tensor Restrained(Tensor x) => Kernels.Bounded(x);

    // Returns h, a, v, the d functions t, and what the points and the atoms say of the charges.
    private Tensor[] OnPoints(int round, Features x, Tensor t, DFunctions d, PolarGeometry geometry)
    {
        (PolarGraph g, int channels) = (geometry.Graph, DChannels(Settings));
        if (round > 0)
        {
            // A vector cannot tell a turn by 180° from none, as the torsion between two planes needs.
            Tensor twists = Kernels.Products(g.AtomsToPoints(Twists, channels), t, t, d.Shapes);
            x = x with { H = Kernels.Add(x.H, Layer(twists, $"W_twist.{round}")) };
            x = x with { H = Refine(round, x, geometry) };
        }

        x = Integrate(round, x with { H = Functional(round, x.H) }, geometry);
        if (round + 1 < Settings.Rounds)
        {
            Tensor projected = Layer(x.H, $"W_d.{round}");
            t = Kernels.Bounded(
                Kernels.Products(g.PointsToAtoms(Spread, channels), projected, factors: d.Weights, onto: t)
            );
        }

        Tensor a = Kernels.Bounded(x.A);
        return [x.H, a, x.V, t, Layer(x.H, $"W_flow.{round}"), Layer(a, $"W_ion.{round}")];
    }

    // Returns a and v.
    private Tensor[] AmongAtoms(int round, Features x, Tensor electric, PolarGeometry geometry)
    {
        x = x with { A = Kernels.Add(x.A, Layer(electric, $"W_charge.{round}")) };
        x = Exchange(round, x, geometry);
        return [Kernels.Bounded(x.A), x.V];
    }
}
