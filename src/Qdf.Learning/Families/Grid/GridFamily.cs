using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Models.Recipes;
using Qdf.Learning.Settings;
using static Qdf.Learning.Settings.SettingDefinition;

namespace Qdf.Learning.Families.Grid;

/// <summary>The presets Paper and Reference: the published QDF, on a fixed grid around each atom.</summary>
internal sealed class GridFamily : ModelFamily
{
    private const int MaxGridPoints = 10_000;

    public override int BatchAtoms => 64;

    /// <summary>The names and shapes are those of the authors' PyTorch module.</summary>
    public override IReadOnlyList<ParameterSpec> Parameters(Architecture architecture)
    {
        QdfSettings settings = architecture.Settings;
        OrbitalBasis basis = SplitValenceBasis.For(settings, architecture.Elements);
        return
        [
            ParameterSpec.Table("coefficient.weight", RowKey.Of(basis), settings.Dimension, (random, _) => random.NextNormal()),
            ParameterSpec.Table("zeta.weight", RowKey.Of(basis), 1, (_, type) => basis.Functions[type].InitialZeta),
            .. ParameterSpec.Stack("W_functional", settings.FunctionalLayers, settings.Dimension),
            .. ParameterSpec.Linear("W_property", settings.Dimension, architecture.Targets.Count, architecture.TargetRows),
            .. FieldNetwork.MapParameters(settings),
        ];
    }

    public override QdfPoint[] Points(QdfMolecule molecule, QdfSettings settings) =>
        AtomGrid.Of(molecule, settings.Radius, settings.Interval);

    public override Network Build(Architecture architecture, IKernels kernels, WeightTensors weights, WeightTensors? whitening) =>
        new GridNetwork(architecture, kernels, weights);

    public override Recipe RecipeFor(QdfSettings settings, int stepsPerEpoch) =>
        Recipe.Published(settings, stepsPerEpoch, Loss.HohenbergKohn(settings));

    public override int MaxAtoms(QdfSettings settings) => (int)Math.Sqrt(MaxPointAtomPairs / Math.Max(1, PointsAnAtom(settings)));

    public override SettingConflict? FindConflict(QdfSettings settings)
    {
        string? fault = PointsAnAtom(settings) switch
        {
            0 => "no grid point. Choose a smaller Interval.",
            > MaxGridPoints => $"more than {MaxGridPoints} grid points an atom. Choose a larger Interval or a smaller Radius.",
            _ => null,
        };
        return fault is null ? null : new(
            $"Radius {Format(settings.Radius)} with Interval {Format(settings.Interval)} gives {fault}",
            nameof(settings.Radius),
            nameof(settings.Interval));
    }

    // Far past the limit, counting would itself take long.
    private static int PointsAnAtom(QdfSettings settings) =>
        settings.Radius / settings.Interval > 20 ? int.MaxValue : AtomGrid.Sphere(settings.Radius, settings.Interval).Length;
}
