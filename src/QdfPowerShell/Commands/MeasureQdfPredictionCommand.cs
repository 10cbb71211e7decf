using System.Management.Automation;
using Qdf.Chemistry;
using QdfPowerShell.Completers;
using QdfPowerShell.Predictions;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsDiagnostic.Measure, "QdfPrediction")]
[OutputType(typeof(QdfMeasurement))]
public sealed class MeasureQdfPredictionCommand : QdfCmdlet
{
    private PredictionTally _tally = null!;

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    public PSObject InputObject { get; set; } = null!;

    [Parameter]
    [ArgumentCompleter(typeof(UnitCompleter))]
    public string? Unit { get; set; }

    [Parameter]
    public SwitchParameter ByAtomCount { get; set; }

    protected override void Begin() => _tally = new PredictionTally(Unit, ByAtomCount, this);

    // A bad row ends the command: an error measured on the other rows would pass for the whole.
    protected override void Process()
    {
        foreach (PSObject input in InputItems.Of(InputObject))
        {
            _tally.Add(PredictionRow.From(input));
        }
    }

    protected override void Finish()
    {
        QdfMeasurement[] rows = [.. _tally.Measurements()];
        bool forces = Array.Exists(rows, row => row.ForceMae is not null);
        foreach (PSObject row in rows.Select(PSObject.AsPSObject))
        {
            // The name selects a table with force columns.
            if (forces)
            {
                row.TypeNames.Insert(0, $"{typeof(QdfMeasurement).FullName}#Forces");
            }

            WriteObject(row);
        }

        _tally.ReportMissing();
    }
}
