using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning;
using Qdf.Learning.Families;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using QdfPowerShell.Completers;
using QdfPowerShell.Predictions;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "QdfPrediction")]
[OutputType(typeof(QdfPrediction))]
public sealed class InvokeQdfPredictionCommand : ModelCmdlet
{
    private PredictionMaker _maker = null!;

    [Parameter]
    [ArgumentCompleter(typeof(UnitCompleter))]
    public string? Unit { get; set; }

    [Parameter]
    public SwitchParameter Forces { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    [ArgumentCompleter(typeof(SolventCompleter))]
    public string? Solvent { get; set; }

    private protected override string? SolventName => Solvent;

    private protected override string DefaultModel => ShippedModels.Robust;

    protected override void Begin()
    {
        var units = new TargetUnits(Unit, this);
        base.Begin();
        if (ResolvedModel.Targets.All(target => target.IsDensity))
        {
            throw new QdfException(
                LearningErrors.ModelHasOnlyDensity,
                "This model gives a density and no number. Use New-QdfField -Model."
            );
        }

        if (Forces)
        {
            ResolvedModel.RequireForces();
        }

        _maker = new PredictionMaker(
            ResolvedModel,
            ModelInput.NameOf(Model ?? DefaultModel, ResolvedModel),
            units,
            this
        );
    }

    private protected override void Write(Predictor predictor, IReadOnlyList<QdfMolecule> batch) =>
        Predict(batch, Forces ? [Output.Charges, Output.Forces, Output.Virials] : [Output.Charges], Write);

    private void Write(QdfMolecule molecule, MoleculePrediction prediction)
    {
        if (!prediction.IsFinite)
        {
            Fail(prediction.Problem ?? PredictionErrors.NotFinite(molecule, "value"));
            return;
        }

        DomainFaults flags = Domain.Check(molecule, ResolvedModel.IntervalFlag(prediction, molecule.AtomCount));
        for (int t = 0; t < prediction.Values.Length; t++)
        {
            if (!ResolvedModel.Targets[t].IsDensity)
            {
                WriteObject(_maker.Make(molecule, prediction, t, flags));
            }
        }
    }
}
