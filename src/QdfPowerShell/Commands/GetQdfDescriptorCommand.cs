using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using QdfPowerShell.Predictions;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "QdfDescriptor")]
[OutputType(typeof(QdfDescriptor))]
public sealed class GetQdfDescriptorCommand : ModelCmdlet
{
    private protected override string DefaultModel => ShippedModels.Qm9;

    private protected override void Write(Predictor predictor, IReadOnlyList<QdfMolecule> batch) =>
        Predict(batch, [Output.Descriptor], Write);

    private void Write(QdfMolecule molecule, MoleculePrediction prediction)
    {
        DomainFaults flags = Domain.Check(molecule);
        if (prediction.Descriptor?.All(float.IsFinite) == true)
        {
            WriteObject(new QdfDescriptor(molecule, prediction.Descriptor!, flags));
        }
        else
        {
            Fail(prediction.Problem ?? PredictionErrors.NotFinite(molecule, "descriptor"));
        }
    }
}
