using System.Management.Automation;
using Qdf.Learning.Families.General;
using Qdf.Learning.Models;
using Qdf.Learning.Storage;
using QdfPowerShell.Completers;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsData.Export, "QdfModel", SupportsShouldProcess = true)]
[OutputType(typeof(FileInfo))]
public sealed class ExportQdfModelCommand : QdfCmdlet
{
    private string _path = "";
    private QdfModel? _model;

    [Parameter(Mandatory = true, Position = 0)]
    public string Path { get; set; } = "";

    [Parameter(Mandatory = true, ValueFromPipeline = true)]
    [Alias("InputObject")]
    [ArgumentCompleter(typeof(ModelNameCompleter))]
    public object? Model { get; set; }

    [Parameter]
    [ValidateNotNull]
    public object[] Head { get; set; } = [];

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    // Here, so that a piped training does not run for a file that cannot be written.
    protected override void Begin() => _path = PathResolver.Output(this, Path, Force);

    protected override void Process() =>
        _model = _model is null
            ? Head.Select(head => ModelInput.Resolve(this, head))
                .Aggregate(ModelInput.Resolve(this, Model!), Heads.With)
            : throw ModelInput.Several("several were piped in for one file");

    protected override void Finish()
    {
        if (_model is null)
        {
            Warn($"No model was piped in, so {_path} was not written.");
        }
        else if (ShouldProcess(_path, "Write model"))
        {
            ModelFile.Write(_model, _path);
            if (PassThru)
            {
                WriteObject(new FileInfo(_path));
            }
        }
    }
}
