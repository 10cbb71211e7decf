using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Kernels.Gpu;
using Qdf.Learning.Models;
using static TorchSharp.torch;

namespace Qdf.Learning.Families.Pair;

/// <summary>
/// QDF on points that move with the molecule, one for each ordered pair of close atoms. Everything depends on distances
/// within a cutoff, so an energy is the same in any orientation and adds up over distant parts.
/// </summary>
internal sealed class PairNetwork(
    Architecture architecture,
    IKernels kernels,
    WeightTensors weights,
    WeightTensors? whitening
) : FieldNetwork(architecture, kernels, weights)
{
    private const double ProbeSpread = 0.45;

    private readonly OrbitalBasis _basis = PairFamily.Basis(architecture);

    // From an atom to the farthest one that makes a point with it, or that such a point sees.
    private readonly double _reach = Math.Max(
        architecture.Settings.BasisCutoff + AtomPair.PointOffset,
        architecture.Settings.PairCutoff
            + (2 * architecture.Elements.Select(Elements.AtomicNumber).Max(AtomPair.ExtraReach))
    );

    public override MoleculeField Field(QdfMolecule molecule) =>
        Kernels is GpuKernels
            ? new SiteField(molecule, Architecture.ElementsOf(molecule), _reach, () => FieldOnHost(molecule))
            : FieldOnHost(molecule);

    // The pair points all lie at one distance from a nucleus, so the map is fitted on a fresh random point near each
    // atom.
    public override Batch Probes(Batch batch, Random random) => new(Array.ConvertAll(batch.Fields, field =>
            {
                QdfPoint[] points =
                [
                    .. field.Molecule.Atoms.Select(atom => atom.Position + (ProbeSpread * random.NextNormalPoint())),
                ];
                PointSet set = PointSet.Of(field.Molecule, field.Elements, points, Settings.BasisCutoff);
                return new MoleculeField(field.Molecule, set) { Potential = ExternalPotential.On(field.Molecule, set) };
            }));

    public override IEnumerable<Array> Arrays(Batch batch, Batch? probes) =>
        [
            .. ReadoutArrays(batch),
            .. SiteBatch.Of(batch)?.Arrays ?? [.. Graph(batch).Arrays, .. BasisEntries.Of(_basis, batch.Sets).Arrays],
            .. probes is null ? [] : BasisEntries.Of(_basis, probes.Sets).Arrays.Append(probes.Potential),
        ];

    public override ForwardPass Forward(Batch batch)
    {
        PairGraph graph = Graph(batch);
        Tensor[] last = Kernels.AsOne(() =>
        {
            Tensor? mean = whitening?[BasisWhitening.Mean];
            Tensor f = graph.Entries is null
                ? Kernels.Basis(_basis, batch.Sets, Zeta(), mean)
                : ((GpuKernels)Kernels).Basis(graph.Entries, Zeta(), mean);
            Tensor a = Functional(f, graph);
            return [AtomValues(a, batch), a];
        });
        return Pool(last[0], last[1], batch);
    }

    public override (Tensor Orbitals, Tensor Potential) Evaluate(QdfMolecule molecule, QdfPoint[] points)
    {
        PointSet own = Field(molecule).Points;
        Tensor psi = Orbitals([PointSet.Of(molecule, own.Elements, points, Settings.BasisCutoff)]);
        Tensor scale =
            own.Count == 0 ? ones(1, device: Device) : (Electrons(molecule) / Orbitals([own]).square().sum()).sqrt();
        return (psi * scale, HohenbergKohn(psi));
    }

    public override Tensor Functions(PointSet[] sets) => Kernels.Basis(_basis, sets, Zeta());

    protected override Tensor FittedPotential(Batch probes) => HohenbergKohn(Orbitals(probes.Sets));

    // Without a backward pass the old value is freed at once, so that its memory serves the next while it is in the
    // cache.
    private static Tensor Replace(Tensor old, Tensor next)
    {
        if (!next.requires_grad)
        {
            old.Dispose();
        }

        return next;
    }

    private MoleculeField FieldOnHost(QdfMolecule molecule)
    {
        int[] elements = Architecture.ElementsOf(molecule);
        AtomPair[] pairs = AtomPair.Of(molecule, Settings.PairCutoff);
        QdfPoint[] points = Array.ConvertAll(pairs, pair => pair.PointIn(molecule));
        return new MoleculeField(molecule, PointSet.Of(molecule, elements, points, Settings.BasisCutoff))
        {
            Pairs = pairs,
        };
    }

    private PairGraph Graph(Batch batch) =>
        SiteBatch.Of(batch) is { } sites
            ? new PairGraph(sites, _basis, Settings.PairCutoff, ((GpuKernels)Kernels).Launcher)
            : batch.Derived("graph", () => new PairGraph(batch, Architecture.Elements.Count));

    // C, as [types, N].
    private Tensor Coefficients() => BasisWhitening.Coefficients(Weights, whitening, Kernels);

    private Tensor Zeta() => Weights.Derived("zeta", Weights["log_zeta.weight"].exp);

    // LCAO: Ψ = FC.
    private Tensor Orbitals(PointSet[] sets) =>
        Kernels.AsOne(() => [Kernels.Layers(Functions(sets), [new Layer(Coefficients()) { InputsFirst = true }])])[0];

    // h = SiLU(WΨ + b + the embeddings of i and j), as a product with F: C Wᵀ is smaller than Ψ.
    private Layer FirstLayer(PairGraph graph)
    {
        Tensor Folded() => Kernels.Layers(Coefficients(), [new Layer(Weights["W_functional.0.weight"])]);
        Tensor Biases() =>
            (
                Weights["embedding_i.weight"].unsqueeze(1)
                + (Weights["embedding_j.weight"] + Weights["W_functional.0.bias"])
            ).view(-1, Settings.Dimension);
        return new(Weights.Derived("first", Folded), Weights.Derived("biases", Biases), Activation.Silu)
        {
            InputsFirst = true,
            Kinds = graph.Kinds,
        };
    }

    // The energy functional. Returns one row for each atom.
    private Tensor Functional(Tensor h, PairGraph graph)
    {
        Layer[] layers =
        [
            FirstLayer(graph),
            .. Weights.Stack("W_functional", 1, Settings.FunctionalLayers, Activation.ResidualSilu),
        ];

        // A refinement lets a point see the surroundings of its two atoms: h += U aᵢ + U' aⱼ, where aᵢ = 0.3 Σ w h.
        int done = 0;
        for (int r = 0; r < Settings.Refinements; r++)
        {
            h = Replace(h, Kernels.Layers(h, layers[done..(r + 2)]));
            done = r + 2;
            Tensor u = Kernels.Layers(Kernels.Combine(graph.PointsToAtoms, h), [Weights.Layer($"W_refine.{r}")]);
            h = Replace(h, Kernels.Combine(graph.EndsToPoints, u.view(-1, Settings.Dimension), h));
        }

        Tensor a = Kernels.Combine(graph.PointsToAtoms, Kernels.Layers(h, layers[done..]));
        return Kernels.Layers(a, [Weights.Layer("W_atom", Activation.ResidualSilu)]);
    }

    // The density spans orders of magnitude, so the map reads its logarithm.
    private Tensor HohenbergKohn(Tensor psi) =>
        Map((psi.square().mean([1], keepdim: true) + 1e-6).log(), Activation.Silu, Activation.Silu);
}
