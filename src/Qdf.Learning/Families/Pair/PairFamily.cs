using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Models.Recipes;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Families.Pair;

/// <summary>The preset Pair: QDF on points that move with the molecule.</summary>
internal sealed class PairFamily : ModelFamily
{
    public override int BatchAtoms => 512;

    public override BasisWhitening Whitening(QdfSettings settings) =>
        new(Centres: true, Floor: values => TorchSharp.torch.full_like(values, 1e-5));

    /// <summary>Sixteen even-tempered functions an element, which fill one 512-bit vector.</summary>
    public static OrbitalBasis Basis(Architecture architecture)
    {
        static BasisFunction[] Functions(string element) =>
            [
                .. Ladder(element, q: 1, count: 7, lowest: 0.2, highest: 5),
                .. Ladder(element, q: 2, count: 9, lowest: 0.16, highest: 3.2),
            ];
        return new OrbitalBasis([.. architecture.Elements.Select(Functions)])
        {
            Cutoff = architecture.Settings.BasisCutoff,
        };
    }

    public override IReadOnlyList<ParameterSpec> Parameters(Architecture architecture)
    {
        (QdfSettings settings, OrbitalBasis basis) = (architecture.Settings, Basis(architecture));
        RowKey[] types = RowKey.Of(basis);
        int n = settings.Dimension;
        return
        [
            ParameterSpec.Table("coefficient.weight", types, n, (random, _) =>
                random.NextNormal() / Math.Sqrt(types.Length)
            ),
            ParameterSpec.Table("log_zeta.weight", types, 1, (_, t) => Math.Log(basis.Functions[t].InitialZeta)) with
            {
                RateFactor = 0.1,
            },
            ParameterSpec.Table("embedding_i.weight", architecture.ElementRows, n, (random, _) =>
                0.3 * random.NextNormal()
            ),
            ParameterSpec.Table("embedding_j.weight", architecture.ElementRows, n, (random, _) =>
                0.3 * random.NextNormal()
            ),
            .. ParameterSpec.Linear("W_functional.0", n, n),
            .. ParameterSpec.Stack("W_functional", settings.FunctionalLayers, n, hidden: true).Skip(2),
            .. Enumerable
                .Range(0, settings.Refinements)
                .Select(r => ParameterSpec.Matrix($"W_refine.{r}", n, 2 * n) with { IsHidden = true }),
            .. ParameterSpec.Linear("W_atom", n, n, hidden: true),
            .. Network.ReadoutParameters(architecture),
            .. FieldNetwork.MapParameters(settings),
        ];
    }

    public override QdfPoint[] Points(QdfMolecule molecule, QdfSettings settings) =>
        Array.ConvertAll(AtomPair.Of(molecule, settings.PairCutoff), pair => pair.PointIn(molecule));

    public override Network Build(
        Architecture architecture,
        IKernels kernels,
        WeightTensors weights,
        WeightTensors? whitening
    ) => new PairNetwork(architecture, kernels, weights, whitening);

    public override Recipe RecipeFor(Architecture architecture, int stepsPerEpoch) =>
        Recipe.Fast(
            architecture.Settings,
            stepsPerEpoch,
            [Loss.SmoothError, .. Loss.HohenbergKohn(architecture.Settings)]
        );

    public override SettingConflict? FindConflict(QdfSettings settings) =>
        settings.Refinements <= settings.FunctionalLayers - 2
            ? null
            : new(
                $"Refinements {settings.Refinements} needs at least {settings.Refinements + 2} FunctionalLayers, "
                    + $"and there are {settings.FunctionalLayers}.",
                nameof(settings.Refinements),
                nameof(settings.FunctionalLayers)
            );

    private static IEnumerable<BasisFunction> Ladder(string element, int q, int count, double lowest, double highest) =>
        Enumerable
            .Range(0, count)
            .Select(n => new BasisFunction(
                element,
                $"{q}s{n}",
                q,
                lowest * Math.Pow(highest / lowest, n / (count - 1.0))
            ));
}
