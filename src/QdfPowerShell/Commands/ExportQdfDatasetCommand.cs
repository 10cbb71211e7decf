using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Chemistry.Formats;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsData.Export, "QdfDataset", SupportsShouldProcess = true)]
[OutputType(typeof(FileInfo))]
public sealed class ExportQdfDatasetCommand : QdfCmdlet
{
    private DatasetWriter? _writer;

    [Parameter(Mandatory = true, Position = 0)]
    [Alias("LiteralPath")]
    public string Path { get; set; } = "";

    [Parameter(Mandatory = true, ValueFromPipeline = true)]
    [Alias("Molecule")]
    public PSObject[] InputObject { get; set; } = [];

    [Parameter]
    public DatasetFormat? Format { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    protected override void Begin()
    {
        string path = PathResolver.Literal(this, Path);
        var writer = DatasetWriter.For(path, Format, this);
        CheckFiles(writer);
        _writer = ShouldProcess(path, "Write molecules") ? writer : null;
    }

    protected override void Process()
    {
        foreach (QdfMolecule molecule in _writer is null ? [] : MoleculeInput.Read(this, InputObject))
        {
            _writer!.Write(molecule);
        }
    }

    protected override void Finish()
    {
        if (_writer is null)
        {
            return;
        }

        // A file may have appeared while the pipeline ran.
        CheckFiles(_writer);
        _writer.Commit();
        Explain($"Wrote {_writer.Count} molecules to {string.Join(", ", _writer.Files)}.");
        if (PassThru)
        {
            WriteObject(_writer.Files.Select(file => new FileInfo(file)), enumerateCollection: true);
        }
    }

    protected override void Release() => _writer?.Dispose();

    private void CheckFiles(DatasetWriter writer)
    {
        foreach (string file in writer.Files)
        {
            PathResolver.Output(this, file, Force);
        }
    }
}
