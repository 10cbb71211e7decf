using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Jobs;
using Qdf.Learning.Prediction;
using Qdf.Learning.Vibrations;
using QdfPowerShell.Jobs;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "QdfVibration")]
[OutputType(typeof(QdfVibration))]
public sealed class GetQdfVibrationCommand : JobCmdlet
{
    [Parameter]
    [ValidateRange(1e-3, 1e6)]
    public double Temperature { get; set; } = Physics.RoomTemperature;

    // The limit refuses an atmosphere that is given in Pa.
    [Parameter]
    [ValidateRange(1e-20, 1e4)]
    public double? Pressure { get; set; }

    [Parameter]
    public SwitchParameter AsGiven { get; set; }

    private protected override string Activity => "Computing vibrations";

    private protected override void Write(Predictor predictor, IReadOnlyList<QdfMolecule> batch)
    {
        var analysis = new VibrationalAnalysis(Temperature, Pressure ?? StandardPressure(Temperature), AsGiven);
        RunJobs(batch, analysis.Run, (start, found) => [new QdfVibration(start, found, analysis, Report)]);
    }
}
