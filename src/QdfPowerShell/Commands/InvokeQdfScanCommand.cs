using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Prediction;
using Qdf.Learning.Scans;
using QdfPowerShell.Jobs;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "QdfScan", DefaultParameterSetName = nameof(Dihedral))]
[OutputType(typeof(QdfScanPoint))]
public sealed class InvokeQdfScanCommand : JobCmdlet
{
    private Scan _scan = null!;

    [Parameter(Mandatory = true, ParameterSetName = nameof(Distance))]
    public int[]? Distance { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Angle))]
    public int[]? Angle { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Dihedral))]
    public int[]? Dihedral { get; set; }

    [Parameter]
    public double? From { get; set; }

    [Parameter]
    public double? To { get; set; }

    [Parameter]
    public double? Step { get; set; }

    private protected override string Activity => "Scanning";

    protected override void Begin()
    {
        (int[] atoms, int size) =
            Distance is not null ? (Distance, 2)
            : Angle is not null ? (Angle, 3)
            : (Dihedral!, 4);
        _scan = new Scan(AtomLists.Constraints(ParameterSetName, size, atoms)[0], From, To, Step);
        base.Begin();
    }

    private protected override void Write(Predictor predictor, IReadOnlyList<QdfMolecule> batch) =>
        RunJobs(batch, _scan.Run, Describe);

    private IEnumerable<QdfScanPoint> Describe(QdfMolecule start, ScanPoint[] points)
    {
        double lowest = points.Min(point => point.Relaxed.Energy);
        string unit = Distance is null ? "degrees" : "Angstrom";
        return points.Select(point => new QdfScanPoint(Report.Describe(start, point.Relaxed), point.Value, unit)
        {
            Scanned = point.Coordinate.ToString(),
            IsSaddle = point.IsSaddle,
            RelativeEnergy = Report.InUnit(point.Relaxed.Energy - lowest),
        });
    }
}
