using Qdf.Learning.Families.Polar;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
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
        Shell[] shells = Array.ConvertAll(Harmonics.All, harmonics => ShellOf(harmonics, geometry));

        Features x = Start(geometry);
        Tensor[] t = Array.ConvertAll(shells, shell => zeros(graph.Atoms, shell.Width, device: Device));
        Tensor potential = null!;
        for (int round = 0; round < Settings.Rounds; round++)
        {
            Tensor[] local = Kernels.AsOne(() => OnPoints(round, x, t, shells, geometry));
            (x, t) = (new(local[0], local[1], local[2]), local[5..]);

            charges.Update(flows: local[3], ions: local[4]);
            potential = coulomb.Potential(charges.Values);
            Tensor electric = cat([charges.Values, PotentialScale * potential], 1);

            Tensor[] shared = Kernels.AsOne(() => AmongAtoms(round, x, electric, geometry));
            x = x with { A = shared[0], V = shared[1] };
        }

        return OnTrunk(new Trunk(geometry, squared, x, charges, new(() => coulomb.Energy(charges.Values, potential))));
    }

    // If h could grow, bounding v would scale it to one length, and so make a cusp wherever symmetry takes v through 0.
    protected sealed override Tensor Restrained(Tensor x) => Kernels.Bounded(x);

    private Shell ShellOf(Harmonics harmonics, PolarGeometry geometry)
    {
        int channels = harmonics.Channels(Settings);
        Tensor y = harmonics.Of(geometry.PointDirections, Kernels);
        return new Shell(
            harmonics.Name,
            harmonics.Components * channels,
            y,
            Kernels.Scaled(y, geometry.PointEnvelopes),
            geometry.Graph.AtomsToPoints(harmonics.Contractions, channels),
            geometry.Graph.PointsToAtoms(harmonics.Spread, channels)
        );
    }

    // Returns h, a, v, what the points and the atoms say of the charges, and then t of each shell.
    private Tensor[] OnPoints(int round, Features x, Tensor[] t, Shell[] shells, PolarGeometry geometry)
    {
        // h += W[tᵢ·Y, tᵢ·tⱼ, tⱼ·Y]
        Tensor Twists(Shell shell, Tensor t) =>
            Layer(Kernels.Products(shell.ToPoints, t, t, shell.Y), $"W_twist_{shell.Name}.{round}");

        // tᵢ += Σ wY ⊗ Ph
        Tensor Integrated(Shell shell, Tensor t) =>
            Kernels.Bounded(
                Kernels.Products(shell.ToAtoms, Layer(x.H, $"W_{shell.Name}.{round}"), factors: shell.WY, onto: t)
            );

        if (round > 0)
        {
            x = x with { H = shells.Zip(t, Twists).Aggregate(x.H, Kernels.Add) };
            x = x with { H = Refine(round, x, geometry) };
        }

        x = Integrate(round, x with { H = Functional(round, x.H) }, geometry);
        t = round + 1 < Settings.Rounds ? [.. shells.Zip(t, Integrated)] : t;
        Tensor a = Kernels.Bounded(x.A);
        return [x.H, a, x.V, Layer(x.H, $"W_flow.{round}"), Layer(a, $"W_ion.{round}"), .. t];
    }

    // Returns a and v.
    private Tensor[] AmongAtoms(int round, Features x, Tensor electric, PolarGeometry geometry)
    {
        x = x with { A = Kernels.Add(x.A, Layer(electric, $"W_charge.{round}")) };
        x = Exchange(round, x, geometry);
        return [Kernels.Bounded(x.A), x.V];
    }

    /// <summary>The d or f functions of a batch.</summary>
    /// <param name="Width">Of an atom's t.</param>
    /// <param name="Y">Of each point's direction.</param>
    /// <param name="WY">The same times the point's weight w.</param>
    private sealed record Shell(
        string Name,
        int Width,
        Tensor Y,
        Tensor WY,
        SparseProducts ToPoints,
        SparseProducts ToAtoms
    );
}
