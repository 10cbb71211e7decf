using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Conformers;
using Qdf.Learning.Jobs;
using Qdf.Learning.Prediction;
using Qdf.Learning.Solvation;
using QdfPowerShell.Jobs;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "QdfSolvation")]
[OutputType(typeof(QdfSolvation))]
public sealed class MeasureQdfSolvationCommand : JobCmdlet
{
    // A solvent treats similar conformers alike, so a short search will do.
    private const double ShareOfSearch = 0.2;
    private const double Window = 4 * Physics.KcalPerMol;

    [Parameter]
    [ValidateRange(0.01, 100)]
    public double Effort { get; set; } = 1;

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
        var finder = new ConformerFinder(Window, Seed: Seed, Effort: ShareOfSearch * Effort);
        var solvation = new SolvationEnergy(finder, Surface.InGas());
        RunJobs(batch, solvation.Run, (start, found) => [new QdfSolvation(start, found, Report)]);
    }
}
