using Qdf.Learning.Families.Polar;
using Qdf.Learning.Kernels;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.General;

/// <summary>
/// qᵢ = what flowed to i along its bonds + its formal charge fᵢ + its share, by softness, of Q − Σf. Flows leave every
/// molecule neutral, so distant ones add up, and an ion's charge stays with its group at any size.
/// </summary>
internal sealed class AtomicCharges(PolarGeometry geometry, IKernels kernels)
{
    /// <summary>For each atom: the cube root of f, the logarithm of the softness, and its change in a cation.</summary>
    public const int Outputs = 3;

    // Below 1, so that an ion's charge costs less as a formal one than shared out.
    private const double CostOfFormalCharge = 0.2;

    // Keeps the softness finite.
    private const double LargestLogarithm = 8;

    private readonly PolarGraph _graph = geometry.Graph;
    private readonly List<(Tensor Formal, Tensor Missing)> _rounds = [];
    private Tensor? _flows,
        _ions;

    /// <summary>[atoms, 1], in e.</summary>
    public Tensor Values { get; private set; } = null!;

    /// <summary>
    /// [molecules, 1]: how much charge the rounds placed in other ways than by flows. Training keeps it small.
    /// </summary>
    public Lazy<Tensor> Strain =>
        new(() =>
            _rounds
                .Select(round => Size(round.Missing) + (CostOfFormalCharge * OverMolecules(Size(round.Formal))))
                .Aggregate((sum, next) => sum + next) / _rounds.Count
        );

    /// <summary>Adds what one round says to what the earlier ones did.</summary>
    /// <param name="flows">[points, 1]: from each point's atom j to its atom i.</param>
    /// <param name="ions">[atoms, Outputs]</param>
    public void Update(Tensor flows, Tensor ions)
    {
        (_flows, _ions) = (_flows?.add(flows) ?? flows, _ions?.add(ions) ?? ions);
        Tensor flowed = Flowed(_flows);

        // The cube leaves next to nothing on an ordinary atom.
        Tensor[] parts = _ions.split(1, 1);
        Tensor formal = parts[0].pow(3);
        Tensor total = _graph.TotalCharges.ToTensor(flows.device, _graph.Batch.Count, 1);
        Tensor missing = total - OverMolecules(formal);

        Tensor logarithm = parts[1] + (parts[2] * ToAtoms(total.sign()));
        Tensor softness = (LargestLogarithm * (0.25 * logarithm).tanh()).exp();
        Values = flowed + formal + (softness * ToAtoms(missing / OverMolecules(softness)));
        _rounds.Add((formal, missing));
    }

    /// <summary>What flows on the points bring to each atom.</summary>
    public Tensor Flowed(Tensor flows)
    {
        Tensor moved = flows * geometry.PointEnvelopes;
        return kernels.SumInto(moved, _graph.I, _graph.Atoms) - kernels.SumInto(moved, _graph.J, _graph.Atoms);
    }

    private static Tensor Size(Tensor charges) => (charges.square() + 1e-8).sqrt();

    private Tensor OverMolecules(Tensor ofAtoms) => kernels.SumInto(ofAtoms, _graph.Owners, _graph.Batch.Count);

    private Tensor ToAtoms(Tensor ofMolecules) => kernels.Pick(ofMolecules, _graph.Owners);
}
