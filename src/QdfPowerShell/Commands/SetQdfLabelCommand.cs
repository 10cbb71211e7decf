using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Chemistry.Formats;
using QdfPowerShell.Completers;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsCommon.Set, "QdfLabel")]
[OutputType(typeof(QdfMolecule))]
public sealed class SetQdfLabelCommand : QdfCmdlet
{
    private LabelSetter _setter = null!;

    [Parameter(Mandatory = true, ValueFromPipeline = true)]
    [Alias("Molecule")]
    public PSObject[] InputObject { get; set; } = [];

    [Parameter(Mandatory = true, Position = 0)]
    public string Name { get; set; } = "";

    [Parameter(Mandatory = true, Position = 1)]
    public PSObject Value { get; set; } = null!;

    [Parameter]
    [ValidateNotNullOrEmpty]
    [ArgumentCompleter(typeof(UnitCompleter))]
    public string? Unit { get; set; }

    [Parameter]
    public SwitchParameter KeepForces { get; set; }

    protected override void Begin() => _setter = new LabelSetter(Name, Unit, KeepForces, this);

    protected override void Process()
    {
        foreach (QdfMolecule molecule in MoleculeInput.Read(this, InputObject))
        {
            if (_setter.Apply(molecule, ValueFor(molecule)) is { } labelled)
            {
                WriteObject(labelled);
            }
        }
    }

    private object? ValueFor(QdfMolecule molecule) =>
        Value.BaseObject is not ScriptBlock block
            ? Value.BaseObject
            : block.InvokeWithContext(null, [new PSVariable("_", molecule)], molecule).ToArray() switch
            {
                [] => null,
                [var only] => only?.BaseObject,
                var many => $"{many.Length} values",
            };
}
