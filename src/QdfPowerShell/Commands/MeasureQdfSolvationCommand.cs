using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Conformers;
using Qdf.Learning.Prediction;
using Qdf.Learning.Solvation;
using QdfPowerShell.Jobs;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "QdfSolvation")]
[OutputType(typeof(QdfSolvation))]
public sealed class MeasureQdfSolvationCommand : JobCmdlet
{
    [Parameter]
    public int Seed { get; set; }

    private protected override string Activity => "Measuring solvation";

    protected override void Begin()
    {
        Solvent ??= "Water";
        base.Begin();
    }

    private protected override void Write(Predictor predictor, IReadOnlyList<QdfMolecule> batch)
    {
        var solvation = new SolvationEnergy(new ConformerFinder(Seed: Seed), Surface.InGas());
        RunJobs(batch, solvation.Run, (start, found) => [new QdfSolvation(start, found, Report)]);
    }
}
