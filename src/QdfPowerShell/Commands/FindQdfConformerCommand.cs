using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Conformers;
using Qdf.Learning.Jobs;
using Qdf.Learning.Prediction;
using QdfPowerShell.Jobs;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsCommon.Find, "QdfConformer")]
[OutputType(typeof(QdfConformer))]
public sealed class FindQdfConformerCommand : JobCmdlet
{
    [Parameter]
    [ValidateRange(0, 1e9)]
    public double? Window { get; set; }

    [Parameter]
    [ValidateRange(1e-3, 1e6)]
    public double Temperature { get; set; } = Physics.RoomTemperature;

    [Parameter]
    [ValidateRange(0.01, 100)]
    public double Effort { get; set; } = 1;

    [Parameter]
    public int Seed { get; set; }

    private protected override string Activity => "Finding conformers";

    private protected override void Write(Predictor predictor, IReadOnlyList<QdfMolecule> batch)
    {
        double window = Window / Report.InUnit(1.0) ?? ConformerFinder.UsualWindow;
        RunJobs(batch, new ConformerFinder(window, Temperature, Seed, Effort).Run, Describe);
    }

    private IEnumerable<QdfConformer> Describe(QdfMolecule start, Conformer[] conformers) =>
        conformers.Select(
            (conformer, n) =>
                new QdfConformer(Report.Describe(start, conformer.Relaxed), rank: n + 1)
                {
                    RelativeEnergy = Report.InUnit(conformer.Relaxed.Energy - conformers[0].Relaxed.Energy),
                    Population = conformer.Population,
                }
        );
}
