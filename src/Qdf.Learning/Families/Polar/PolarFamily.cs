using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Models.Recipes;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Families.Polar;

/// <summary>The preset Polar: Pair's points, made smooth, with p functions on the atoms and thin long edges.</summary>
internal sealed class PolarFamily : ModelFamily
{
    public override bool HasField => false;

    public override bool HasForces => true;

    public override bool LearnsDensities => true;

    public override bool SharesMolecules => true;

    public override IReadOnlyList<ParameterSpec> Parameters(Architecture architecture)
    {
        (int n, int c, int rounds) = (
            architecture.Settings.Dimension,
            architecture.Settings.Channels,
            architecture.Settings.Rounds
        );
        RowKey[] elements = architecture.ElementRows;
        RowKey[] shells =
        [
            .. from element in elements
            from k in Enumerable.Range(0, GaussianShells.Count)
            select element with
            {
                Shell = $"{k}",
            },
        ];
        RowKey[] charges = [.. from element in elements from sign in "+-" select element with { Shell = $"{sign}" }];
        ParameterSpec Table(string name, RowKey[] rows, double spread) =>
            ParameterSpec.Table($"{name}.weight", rows, n, (random, _) => spread * random.NextNormal());
        ParameterSpec Hidden(string name, int inputs, int outputs) =>
            ParameterSpec.Matrix(name, inputs, outputs) with
            {
                IsHidden = true,
            };
        ParameterSpec[] Refinement(int r) =>
            [
                .. r == 0 ? [] : new[] { Hidden($"W_refine.{r}", n, 2 * n), Hidden($"W_angle.{r}", 3 * c, n) },
                .. ParameterSpec.Linear($"W_functional.{r}", n, n, hidden: true),
            ];
        ParameterSpec[] Round(int r) =>
            [
                .. Refinement(r),
                Hidden($"W_polar.{r}", n, c),
                .. ParameterSpec.Linear($"W_send.{r}", n, 3 * c, hidden: true),
                Hidden($"W_filter.{r}", GaussianShells.Count, 3 * c),
                Hidden($"W_vector.{r}", c, 2 * c),
                Hidden($"W_receive.{r}", 2 * c, n),
                .. ParameterSpec.Linear($"W_atom.{r}", n, n, hidden: true),
            ];
        return
        [
            Table("coefficient", shells, 0.15) with
            {
                IsHidden = true,
            },
            Table(
                "length",
                [.. Enumerable.Range(0, GaussianShells.Count).Select(k => new RowKey(Shell: $"{k}"))],
                0.3
            ) with
            {
                IsHidden = true,
            },
            Table("embedding_i", elements, 0.3),
            Table("embedding_j", elements, 0.3),
            Table("embedding", elements, 0.5),
            // Zero, so that data of one charge leaves no trace of it.
            Table("charge", charges, 0),
            .. Enumerable.Range(0, rounds).SelectMany(Round),
            .. ParameterSpec.Linear("W_output", n, n, hidden: true),
            .. architecture.Settings.FarCutoff > 0 ? new[] { ParameterSpec.Matrix("W_far", n, 2) } : [],
            .. Network.ReadoutParameters(architecture),
            .. architecture.DensityTarget is null
                ? []
                : Refinement(rounds).Concat(DensityHead.Parameters(architecture)),
        ];
    }

    public override QdfPoint[] Points(QdfMolecule molecule, QdfSettings settings) =>
        Array.ConvertAll(AtomPair.Of(molecule, settings.PairCutoff), pair => pair.PointIn(molecule));

    public override Network Build(
        Architecture architecture,
        IKernels kernels,
        WeightTensors weights,
        WeightTensors? whitening
    ) => new PolarNetwork(architecture, kernels, weights);

    public override Recipe RecipeFor(Architecture architecture, int stepsPerEpoch)
    {
        Loss[] losses =
        [
            .. architecture.Targets.Select(target => target.IsDensity ? DensityLoss.Loss : ForceLoss.Loss).Distinct(),
        ];
        return Recipe.Fast(architecture.Settings, stepsPerEpoch, losses, shrinksAverage: true);
    }

    // Forces and densities are many labels an atom, and go on improving long after energies alone would be learned by
    // heart.
    public override (int Epochs, int BatchSize) Schedule(int molecules, long atoms, bool richLabels)
    {
        int epochs = (int)Math.Clamp(10 * Math.Round(45 * Math.Pow(atoms / 20_000.0, -0.7)), 10, 450);
        int batchSize = molecules switch
        {
            < 4000 => 8,
            < 50_000 => 16,
            _ => 32,
        };
        return richLabels ? (epochs, batchSize) : base.Schedule(molecules, atoms, richLabels);
    }

    public override SettingConflict? FindConflict(QdfSettings settings) =>
        ShortEdges(settings) ?? ShortFarCutoff(settings);

    private static SettingConflict? ShortFarCutoff(QdfSettings settings) =>
        settings.FarCutoff == 0 || settings.FarCutoff >= settings.EdgeCutoff
            ? null
            : new(
                "FarCutoff must be 0, or at least EdgeCutoff.",
                nameof(settings.FarCutoff),
                nameof(settings.EdgeCutoff)
            );

    // A point finds the atoms around it among the edges of its first atom.
    private static SettingConflict? ShortEdges(QdfSettings settings) =>
        settings.EdgeCutoff >= Math.Max(settings.PairCutoff, settings.BasisCutoff + AtomPair.PointOffset)
            ? null
            : new(
                FormattableString.Invariant(
                    $"EdgeCutoff must be at least PairCutoff, and at least {AtomPair.PointOffset} more than BasisCutoff."
                ),
                nameof(settings.EdgeCutoff),
                nameof(settings.BasisCutoff),
                nameof(settings.PairCutoff)
            );
}
