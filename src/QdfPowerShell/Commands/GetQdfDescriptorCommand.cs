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

    private protected override void Write(Predictor predictor, IReadOnlyList<QdfMolecule> batch)
    {
        foreach ((QdfMolecule molecule, MoleculePrediction prediction) in batch.Zip(predictor.Predict(batch, Cancellation, Output.Descriptor)))
        {
            float[] values = prediction.Descriptor!;
            DomainFaults flags = Domain.Check(molecule);
            if (Array.TrueForAll(values, float.IsFinite))
            {
                WriteObject(new QdfDescriptor(molecule, values, flags));
            }
            else
            {
                Fail(PredictionErrors.NotFinite(molecule, "descriptor"));
            }
        }
    }
}
