using Qdf.Chemistry;
using Qdf.Learning.Models;

namespace Qdf.Learning.Families.General;

/// <summary>Joins a General model and the heads that were trained on it, and chooses among them.</summary>
internal static class Heads
{
    /// <summary>The model with this head, in place of any of its name.</summary>
    public static QdfModel With(this QdfModel model, QdfModel head) =>
        Misfit(model, head) is { } cause
            ? throw new QdfException(LearningErrors.HeadDoesNotFit, $"The head cannot join the model: {cause}")
            : model with
            {
                Heads = [.. model.Heads.Where(other => !other.IsNamed(head.Configuration.Head)), head],
            };

    /// <summary>The model in a solvent, or as it is for null.</summary>
    public static QdfModel In(this QdfModel model, string? solvent)
    {
        if (solvent is null)
        {
            return model;
        }

        if (model.Heads.FirstOrDefault(head => head.IsNamed(solvent)) is { Configuration.Permittivity: not null } found)
        {
            return model with { Solvent = found };
        }

        string names = string.Join(", ", model.Solvents);
        throw model.Solvents is []
            ? new QdfException(LearningErrors.ModelHasNoSolvent, "This model knows no solvent. Use -Model general.")
            : new QdfException(LearningErrors.UnknownSolvent, $"The model has no solvent '{solvent}'. It has {names}.");
    }

    /// <summary>Its head for densities, or else itself.</summary>
    public static QdfModel ForDensity(this QdfModel model) =>
        model.Heads.LastOrDefault(head => head.Targets.Any(target => target.IsDensity)) ?? model;

    /// <summary>The names of the weights that a head shares with its model.</summary>
    public static IEnumerable<string> TrunkOf(QdfModel head) =>
        head.Architecture().Specs.Where(spec => spec.IsFrozen).Select(spec => spec.Name);

    /// <summary>Why the head is not one of this model, or null.</summary>
    public static string? Misfit(QdfModel model, QdfModel head)
    {
        bool IsShared(string name) =>
            model.Weights.TryGetValue(name, out WeightArray? own)
            && own.Values.SequenceEqual(head.Weights[name].Values);
        if (head.Configuration.Head is null || model.Configuration.Head is not null)
        {
            return "a head comes from Start-QdfTraining -Head, and joins the model that it began with.";
        }

        if (!head.Elements.SequenceEqual(model.Elements) || !TrunkOf(head).All(IsShared))
        {
            return "it was trained on other weights.";
        }

        bool isSolvent =
            head.Configuration.Permittivity is not null
            && head.Targets is [{ GrowsWithSize: true } only]
            && IsEnergyWithForces(only)
            && model.Targets.Any(IsEnergyWithForces);
        return isSolvent || (head.Configuration.Permittivity is null && head.Targets is [{ IsDensity: true }])
            ? null
            : "it must learn only densities, or be a solvent that has a Permittivity and learns one energy. "
                + "That energy, like the model's, needs forces and a unit.";
    }

    private static bool IsEnergyWithForces(QdfTarget target) =>
        target.HasForces && EnergyUnits.Find(target.Unit) is not null;

    private static bool IsNamed(this QdfModel head, string? name) =>
        head.Configuration.Head!.Equals(name, StringComparison.OrdinalIgnoreCase);
}
