using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Prediction;
using Qdf.Learning.Relaxation;
using QdfPowerShell.Jobs;
using QdfPowerShell.Relaxation;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsCommon.Optimize, "QdfGeometry")]
[OutputType(typeof(QdfRelaxedMolecule))]
public sealed class OptimizeQdfGeometryCommand : JobCmdlet
{
    private QdfConstraint[] _constraints = [];

    [Parameter]
    [ValidateRange(1e-9, 1e9)]
    public double MaxForce { get; set; } = Relaxer.UsualForce;

    [Parameter]
    [ValidateRange(0, int.MaxValue)]
    public int MaxSteps { get; set; } = 500;

    [Parameter]
    public SwitchParameter RelaxCell { get; set; }

    [Parameter]
    [ValidateNotNull]
    public int[] Freeze { get; set; } = [];

    [Parameter]
    [ValidateNotNull]
    public int[][] Distance { get; set; } = [];

    [Parameter]
    [ValidateNotNull]
    public int[][] Angle { get; set; } = [];

    [Parameter]
    [ValidateNotNull]
    public int[][] Dihedral { get; set; } = [];

    private protected override string DefaultModel => ShippedModels.Organic;

    private protected override string? DefaultUnit => null;

    private protected override string Activity => "Relaxing geometries";

    protected override void Begin()
    {
        _constraints =
        [
            .. AtomLists.Constraints(nameof(Freeze), 1, [.. Freeze.Chunk(1)]),
            .. AtomLists.Constraints(nameof(Distance), 2, Distance),
            .. AtomLists.Constraints(nameof(Angle), 3, Angle),
            .. AtomLists.Constraints(nameof(Dihedral), 4, Dihedral),
        ];
        base.Begin();
    }

    private protected override void Write(Predictor predictor, IReadOnlyList<QdfMolecule> batch)
    {
        var relaxer = new Relaxer(MaxForce, MaxSteps, RelaxCell);
        RunJobs(
            batch,
            async (job, start) => await relaxer.Run(job, start, Constraints.Of(start, _constraints)),
            (start, end) => [Report.Describe(start, end)]
        );
    }
}
