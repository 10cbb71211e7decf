using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;

namespace QdfPowerShell.Predictions;

/// <summary>Puts a model's answers into the wanted unit, beside the molecule's own labels.</summary>
internal sealed class PredictionMaker(QdfModel model, string modelName, TargetUnits units, IReporter reporter)
{
    private readonly HashSet<string> _uncomparable = [];
    private readonly (string? Unit, double Factor)[] _units =
    [
        .. model.Targets.Select(target => target.IsDensity ? default : units.Convert(target.Name, target.Unit)),
    ];

    public QdfPrediction Make(QdfMolecule molecule, MoleculePrediction prediction, int t, DomainFaults flags)
    {
        (QdfTarget target, (string? unit, double factor)) = (model.Targets[t], _units[t]);
        double? labelFactor = LabelFactor(molecule, target.Name, unit);
        double? reference = labelFactor * molecule.Properties.GetValueOrDefault(target.Name);
        QdfPoint[]? forces = target.HasForces ? prediction.Forces?.Select(force => factor * force).ToArray() : null;
        double[]? errors =
            forces is not null
            && molecule.Forces is { } known
            && molecule.HasDerivativesOf(target.Name)
            && reference is not null
                ? [.. QdfPoint.ToComponents(forces.Zip(known, (force, label) => force - (labelFactor!.Value * label)))]
                : null;
        return new QdfPrediction(
            model.Script is null ? molecule : ModelLabelled(molecule, prediction, target),
            target.Name,
            factor * prediction.Values[t],
            unit,
            reference,
            flags,
            modelName
        )
        {
            Uncertainty = factor * prediction.Uncertainties?[t],
            Solvent = target.HasForces ? model.Solvent?.Configuration.Head : null,
            Forces = forces is null ? null : new ValueList<QdfPoint>(forces),
            Stress =
                forces is not null && molecule.Cell is { Volume: > 0 and var volume }
                    ? new ValueList<double>([
                        .. prediction.Virial!.Value.Select(component => factor * component / volume),
                    ])
                    : null,
            Charges = target.HasCharges ? new ValueList<double>([.. prediction.Charges!.Value]) : null,
            ForceMae = errors?.Average(Math.Abs),
            ForceRmse = errors is null ? null : Math.Sqrt(errors.Average(error => error * error)),
        };
    }

    // A script is a teacher: whatever takes the molecule from its prediction gets its labels.
    private static QdfMolecule ModelLabelled(QdfMolecule molecule, MoleculePrediction prediction, QdfTarget energy) =>
        ChargeLabel.With(molecule, prediction.Charges).WithLabel(energy.Name, prediction.Values[0], energy.Unit) with
        {
            Forces = prediction.Forces,
            Stress = null,
            EnergyLabel = energy.Name,
        };

    // Null if the molecule has no such label, or none that converts.
    private double? LabelFactor(QdfMolecule molecule, string target, string? unit)
    {
        if (!molecule.Properties.ContainsKey(target))
        {
            return null;
        }

        string? labelUnit = molecule.Units.GetValueOrDefault(target);
        double? factor = EnergyUnits.Factor(labelUnit, unit);
        if (factor is null && _uncomparable.Add(target))
        {
            string advice = labelUnit is null ? " State the labels' unit with Import-QdfDataset -Unit." : "";
            reporter.Warn(
                $"The {target} of '{molecule.Id}' is in {TargetUnits.Describe(labelUnit)} and the model's is in "
                    + $"{TargetUnits.Describe(unit)}, so such labels give no Reference.{advice}"
            );
        }

        return factor;
    }
}
