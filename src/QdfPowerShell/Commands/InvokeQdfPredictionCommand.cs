using System.Management.Automation;
using Qdf.Chemistry;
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

    private protected override string DefaultModel => ShippedModels.Robust;

    protected override void Begin()
    {
        var units = new TargetUnits(Unit, this);
        base.Begin();
        if (Forces)
        {
            ResolvedModel.RequireForces();
        }

        _maker = new PredictionMaker(ResolvedModel, ModelInput.NameOf(Model ?? DefaultModel, ResolvedModel), units, this);
    }

    private protected override void Write(Predictor predictor, IReadOnlyList<QdfMolecule> batch)
    {
        Output[] extras = Forces ? [Output.Forces, Output.Virials] : [];
        foreach ((QdfMolecule molecule, MoleculePrediction prediction) in batch.Zip(predictor.Predict(batch, Cancellation, extras)))
        {
            DomainFaults flags = Domain.Check(molecule);
            if (!prediction.IsFinite)
            {
                Fail(PredictionErrors.NotFinite(molecule, "value"));
                continue;
            }

            for (int t = 0; t < prediction.Values.Length; t++)
            {
                WriteObject(_maker.Make(molecule, prediction, t, flags));
            }
        }
    }
}
