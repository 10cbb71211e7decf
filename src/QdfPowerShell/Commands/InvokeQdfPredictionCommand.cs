using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Prediction;
using Qdf.Learning.Storage;
using QdfPowerShell.Completers;
using QdfPowerShell.Predictions;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "QdfPrediction")]
[OutputType(typeof(QdfPrediction))]
public sealed class InvokeQdfPredictionCommand : ModelCmdlet
{
    private readonly HashSet<string> _uncomparable = [];
    private (string Name, string? Unit, double Factor)[] _targets = [];
    private string _modelName = "";

    [Parameter]
    [ArgumentCompleter(typeof(UnitCompleter))]
    public string? Unit { get; set; }

    private protected override string DefaultModel => ShippedModels.Qm9;

    protected override void Begin()
    {
        var units = new TargetUnits(Unit, this);
        base.Begin();
        _targets = [.. ResolvedModel.Targets.Select(target =>
        {
            (string? unit, double factor) = units.Convert(target.Name, target.Unit);
            return (target.Name, unit, factor);
        })];
        _modelName = (Model is PSObject wrapped ? wrapped.BaseObject : Model) switch
        {
            null => DefaultModel,
            object path and (string or FileSystemInfo) => NameOf(path.ToString()!),
            _ => ResolvedModel.Preset.ToString(),
        };
    }

    private protected override void Write(Predictor predictor, IReadOnlyList<QdfMolecule> batch)
    {
        foreach ((QdfMolecule molecule, MoleculePrediction prediction) in batch.Zip(predictor.Predict(batch, Cancellation)))
        {
            double[] values = prediction.Values;
            DomainFaults flags = Domain.Check(molecule);
            if (!Array.TrueForAll(values, double.IsFinite))
            {
                Fail(new QdfException(PredictionErrors.PredictionNotFinite, $"The model gives no finite value for '{molecule.Id}'.", molecule.Source));
                continue;
            }

            for (int t = 0; t < values.Length; t++)
            {
                (string target, string? unit, double factor) = _targets[t];
                WriteObject(new QdfPrediction(molecule, target, factor * values[t], unit, Reference(molecule, target, unit), flags, _modelName)
                {
                    Uncertainty = factor * prediction.Uncertainties?[t],
                });
            }
        }
    }

    private static string NameOf(string path) =>
        Path.GetFileName(Path.TrimEndingDirectorySeparator(path)).Replace(ModelFile.Extension, "", StringComparison.OrdinalIgnoreCase);

    private double? Reference(QdfMolecule molecule, string target, string? unit)
    {
        if (!molecule.Properties.TryGetValue(target, out double label))
        {
            return null;
        }

        string? labelUnit = molecule.Units.GetValueOrDefault(target);
        double? factor = EnergyUnits.Factor(labelUnit, unit);
        if (factor is null && _uncomparable.Add(target))
        {
            string advice = labelUnit is null ? " State the labels' unit with Import-QdfDataset -Unit." : "";
            Warn($"The {target} of '{molecule.Id}' is in {TargetUnits.Describe(labelUnit)} and the model's is in {TargetUnits.Describe(unit)}, so such labels give no Reference.{advice}");
        }

        return factor * label;
    }
}
