using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Models.Recipes;
using Qdf.Learning.Settings;
using static Qdf.Learning.Models.ParameterSpec;

namespace Qdf.Learning.Families.Polar;

/// <summary>The preset Polar: Pair's points, made smooth, with p functions on the atoms and thin long edges.</summary>
internal class PolarFamily : ModelFamily
{
    public override bool HasField => false;

    public override bool HasForces => true;

    public override bool LearnsDensities => true;

    public override bool SharesMolecules => true;

    public override IReadOnlyList<ParameterSpec> Parameters(Architecture architecture)
    {
        int n = architecture.Settings.Dimension;
        RowKey[] signs =
        [
            .. from row in architecture.ElementRows from sign in "+-" select row with { Shell = $"{sign}" },
        ];
        return
        [
            .. Embeddings(architecture),
            // Zero, so that data of one charge leaves no trace of it.
            Normal("charge", signs, n, spread: 0),
            .. Rounds(architecture, first: 0, architecture.Settings.Rounds),
            .. Linear("W_output", n, n, hidden: true),
            .. architecture.Settings.FarCutoff > 0 ? new[] { Matrix("W_far", n, 2) } : [],
            .. Readouts(architecture),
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

    protected static ParameterSpec[] Embeddings(Architecture architecture)
    {
        (RowKey[] elements, int n) = (architecture.ElementRows, architecture.Settings.Dimension);
        RowKey[] shells = [.. Enumerable.Range(0, GaussianShells.Count).Select(k => new RowKey(Shell: $"{k}"))];
        RowKey[] functions =
        [
            .. from element in elements from shell in shells select shell with { Element = element.Element },
        ];
        return
        [
            Normal("coefficient", functions, n, 0.15) with
            {
                IsHidden = true,
            },
            Normal("length", shells, n, 0.3) with
            {
                IsHidden = true,
            },
            Normal("embedding_i", elements, n, 0.3),
            Normal("embedding_j", elements, n, 0.3),
            Normal("embedding", elements, n, 0.5),
        ];
    }

    protected static ParameterSpec[] Rounds(Architecture architecture, int first, int end)
    {
        (int n, int c) = (architecture.Settings.Dimension, architecture.Settings.Channels);
        ParameterSpec[] Round(int r) =>
            [
                .. Refinement(r, n, c),
                Hidden($"W_polar.{r}", n, c),
                .. Linear($"W_send.{r}", n, 3 * c, hidden: true),
                Hidden($"W_filter.{r}", GaussianShells.Count, 3 * c),
                Hidden($"W_vector.{r}", c, 2 * c),
                Hidden($"W_receive.{r}", 2 * c, n),
                .. Linear($"W_atom.{r}", n, n, hidden: true),
            ];
        return [.. Enumerable.Range(first, end - first).SelectMany(Round)];
    }

    protected static ParameterSpec[] Readouts(Architecture architecture)
    {
        QdfSettings settings = architecture.Settings;
        ParameterSpec[] readout = Network.ReadoutParameters(architecture);
        return architecture.DensityTarget is null
            ? readout
            :
            [
                .. readout,
                .. Refinement(architecture.AllRounds, settings.Dimension, settings.Channels),
                .. DensityHead.Parameters(architecture),
            ];
    }

    private static ParameterSpec[] Refinement(int r, int n, int c) =>
        [
            .. r == 0 ? [] : new[] { Hidden($"W_refine.{r}", n, 2 * n), Hidden($"W_angle.{r}", 3 * c, n) },
            .. Linear($"W_functional.{r}", n, n, hidden: true),
        ];

    private static ParameterSpec Normal(string name, RowKey[] rows, int columns, double spread) =>
        Table($"{name}.weight", rows, columns, (random, _) => spread * random.NextNormal());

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
                "EdgeCutoff must be at least PairCutoff, and at least "
                    + FormattableString.Invariant($"{AtomPair.PointOffset} more than BasisCutoff."),
                nameof(settings.EdgeCutoff),
                nameof(settings.BasisCutoff),
                nameof(settings.PairCutoff)
            );
}
