using Qdf.Chemistry;
using Qdf.Learning.Families.Gcn;
using Qdf.Learning.Families.General;
using Qdf.Learning.Families.Grid;
using Qdf.Learning.Families.Pair;
using Qdf.Learning.Families.Polar;
using Qdf.Learning.Families.Script;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Families;

/// <summary>The one place that knows which presets there are.</summary>
internal static class ModelFamilies
{
    private static readonly Dictionary<QdfPreset, ModelFamily> All = new()
    {
        [QdfPreset.Pair] = new PairFamily(),
        [QdfPreset.Paper] = new GridFamily(),
        [QdfPreset.Reference] = new GridFamily(),
        [QdfPreset.Gcn] = new GcnFamily(),
        [QdfPreset.Polar] = new PolarFamily(),
        [QdfPreset.General] = new GeneralFamily(),
        [QdfPreset.TorchScript] = new ScriptFamily(),
    };

    public static ModelFamily Of(QdfSettings settings) => All[settings.Preset];

    public static bool LearnsCharges(this QdfSettings settings) =>
        Of(settings).LearnsCharges && settings is { ChargeWeight: > 0, Head: null };

    public static Architecture Architecture(
        this QdfSettings settings,
        IReadOnlyList<string> elements,
        IReadOnlyList<QdfTarget> targets
    ) => new(Of(settings), settings, elements, targets);

    public static Architecture Architecture(this QdfModel model) =>
        model.Configuration.Architecture(model.Elements, model.Targets);

    /// <summary>Where in space the model looks at a molecule.</summary>
    public static QdfPoint[] Points(this QdfModel model, QdfMolecule molecule) =>
        Of(model.Configuration).Points(molecule, model.Configuration);

    /// <summary>Refuses a model whose forces would be those of a surface that it never learned.</summary>
    public static void RequireForces(this QdfModel model)
    {
        if (!model.Targets.Any(target => target.HasForces))
        {
            string cause = Of(model.Configuration).HasForces
                ? "This model was trained without forces"
                : $"A {model.Preset} model has no forces";
            throw new QdfException(
                LearningErrors.ModelHasNoForces,
                $"{cause}: energies alone do not tell it how they change with the geometry. "
                    + "Train the preset Polar on data with forces."
            );
        }
    }

    public static void RequireField(this QdfModel model)
    {
        if (!Of(model.Configuration).HasField && !model.Targets.Any(target => target.IsDensity))
        {
            string others = string.Join(", ", All.Where(entry => entry.Value.HasField).Select(entry => entry.Key));
            throw new QdfException(
                LearningErrors.ModelHasNoField,
                $"This {model.Preset} model has no orbitals and no density. Use the model 'density', "
                    + "one that was trained with "
                    + $"-Target Density, or one of these presets: {others}."
            );
        }
    }
}
