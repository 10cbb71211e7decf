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
        (RowKey[] types, int n) = (RowKey.Of(basis), settings.Dimension);
        ParameterSpec coefficients = ParameterSpec.Table("coefficient.weight", types, n, (random, _) =>
            random.NextNormal()
        );
        if (settings.Recipe == TrainingRecipe.Fast)
        {
            // ρ = Σψ² sums to about four electrons over an atom's points.
            double psi = Math.Sqrt(4.0 / (n * PointsAnAtom(settings)));
            return
            [
                coefficients with
                {
                    RateFactor = 3,
                },
                ParameterSpec.Table("zeta.weight", types, 1, (_, type) => SpreadZeta(basis, type)) with
                {
                    RateFactor = 0.1,
                },
                .. FastStart.Stack("W_functional", settings.FunctionalLayers, n, psi),
                .. FastStart.Output(architecture, summed: 0.1 / PointsAnAtom(settings)),
                .. FieldNetwork.MapParameters(settings),
            ];
        }

        return
        [
            coefficients,
            ParameterSpec.Table("zeta.weight", types, 1, (_, type) => basis.Functions[type].InitialZeta),
            .. ParameterSpec.Stack("W_functional", settings.FunctionalLayers, settings.Dimension),
            .. ParameterSpec.Linear(
                "W_property",
                settings.Dimension,
                architecture.Targets.Count,
                architecture.TargetRows
            ),
            .. FieldNetwork.MapParameters(settings),
        ];
    }

    public override QdfPoint[] Points(QdfMolecule molecule, QdfSettings settings) =>
        AtomGrid.Of(molecule, settings.Radius, settings.Interval);

    public override Network Build(
        Architecture architecture,
        IKernels kernels,
        WeightTensors weights,
        WeightTensors? whitening
    ) => new GridNetwork(architecture, kernels, weights, whitening);

    public override Recipe RecipeFor(Architecture architecture, int stepsPerEpoch) =>
        architecture.Settings.Recipe == TrainingRecipe.Fast
            ? Recipe.Fast(
                architecture.Settings,
                stepsPerEpoch,
                [Loss.SmoothError, .. Loss.HohenbergKohn(architecture.Settings)]
            ) with
            {
                TurnsMolecules = true,
            }
            : Recipe.Published(architecture.Settings, stepsPerEpoch, Loss.HohenbergKohn(architecture.Settings));

    // Each molecule scales Ψ in its own way, so no bias could take up the mean of F. Lengths come from FᵀF in single
    // precision, which limits how much of F may cancel.
    public override BasisWhitening? Whitening(QdfSettings settings) =>
        settings.Recipe == TrainingRecipe.Fast ? new(Centres: false, Floor: values => 1e-3 * values.mean()) : null;

    public override int MaxAtoms(QdfSettings settings) =>
        (int)Math.Sqrt(MaxPointAtomPairs / Math.Max(1, PointsAnAtom(settings)));

    public override SettingConflict? FindConflict(QdfSettings settings)
    {
        string? fault = PointsAnAtom(settings) switch
        {
            0 => "no grid point. Choose a smaller Interval.",
            > MaxGridPoints =>
                $"more than {MaxGridPoints} grid points an atom. Choose a larger Interval or a smaller Radius.",
            _ => null,
        };
        return fault is null
            ? null
            : new(
                $"Radius {Format(settings.Radius)} with Interval {Format(settings.Interval)} gives {fault}",
                nameof(settings.Radius),
                nameof(settings.Interval)
            );
    }

    // The paper starts all functions of one form alike, and they take long to part.
    private static double SpreadZeta(OrbitalBasis basis, int type)
    {
        (double lowest, double highest) = (0.2, 4);
        BasisFunction function = basis.Functions[type];
        BasisFunction[] alike = Array.FindAll(basis.Functions, other =>
            (other.Element, other.Q) == (function.Element, function.Q)
        );
        return lowest * Math.Pow(highest / lowest, (Array.IndexOf(alike, function) + 0.5) / alike.Length);
    }

    // Far past the limit, counting would itself take long.
    private static int PointsAnAtom(QdfSettings settings) =>
        settings.Radius / settings.Interval > 20
            ? int.MaxValue
            : AtomGrid.Sphere(settings.Radius, settings.Interval).Length;
}
