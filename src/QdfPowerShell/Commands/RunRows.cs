using System.Management.Automation;
using Qdf.Learning.Sweeps;

namespace QdfPowerShell.Commands;

/// <summary>
/// Rows are custom objects and not a class, because their columns follow the settings and the targets.
/// </summary>
internal static class RunRows
{
    public const string TypeName = "QdfPowerShell.QdfRun";

    public static void Write(QdfCmdlet cmdlet, IReadOnlyList<RunReport> runs)
    {
        foreach (var cells in RunTable.Rows(runs, cmdlet))
        {
            var row = new PSObject();
            row.TypeNames.Insert(0, TypeName);
            foreach ((string name, object? value) in cells)
            {
                row.Properties.Add(new PSNoteProperty(name, value));
            }

            cmdlet.WriteObject(row);
        }
    }
}
