using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Prediction;
using Qdf.Learning.Relaxation;
using QdfPowerShell.Completers;
using QdfPowerShell.Predictions;
using QdfPowerShell.Relaxation;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsCommon.Optimize, "QdfGeometry")]
[OutputType(typeof(QdfRelaxedMolecule))]
public sealed class OptimizeQdfGeometryCommand : ModelCmdlet
{
    private const string Activity = "Relaxing geometries";

    private Relaxer _relaxer = null!;
    private RelaxationReport _report = null!;

    [Parameter]
    [ValidateRange(1e-9, 1e9)]
    public double MaxForce { get; set; } = 0.01;

    [Parameter]
    [ValidateRange(0, int.MaxValue)]
    public int MaxSteps { get; set; } = 500;

    [Parameter]
    public SwitchParameter RelaxCell { get; set; }

    [Parameter]
    [ArgumentCompleter(typeof(UnitCompleter))]
    public string? Unit { get; set; }

    private protected override string DefaultModel => ShippedModels.Organic;

    protected override void Begin()
    {
        var units = new TargetUnits(Unit, this);
        base.Begin();
        var surface = new EnergySurface(ResolvedModel, this);
        _relaxer = new Relaxer(surface, new RelaxationLimits(MaxForce, MaxSteps, RelaxCell));
        _report = new RelaxationReport(surface, units, Domain, this);
    }

    protected override void Finish()
    {
        base.Finish();
        _report.Summarize();
        Progress(Activity, "Done", 1);
    }

    private protected override void Write(Predictor predictor, IReadOnlyList<QdfMolecule> batch)
    {
        long before = _report.Count,
            all = before + batch.Count;
        void Show(int done) =>
            Progress(Activity, $"{before + done} of the {all} read so far", (before + done) / (all + 1.0));
        foreach ((QdfMolecule start, Descent? descent) in batch.Zip(_relaxer.Run(predictor, batch, Show, Cancellation)))
        {
            if (descent is null)
            {
                Fail(PredictionErrors.NotFinite(start, "forces"));
            }
            else
            {
                WriteObject(_report.Describe(start, descent));
            }
        }
    }
}
