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
        foreach (PSObject item in _writer is null ? [] : InputObject)
        {
            Write(item);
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

    // What a result says of its structure, such as that the bonds changed, outlives a later step of the pipeline.
    private static List<ResultColumn> Columns(IExportable result)
    {
        var earlier = result.Structure is IExportable inner && inner != result ? inner.Columns : [];
        return [.. result.Columns.Concat(earlier).GroupBy(column => column.Name).Select(Merged)];
    }

    private static ResultColumn Merged(IGrouping<string, ResultColumn> columns)
    {
        string[] flags = [.. columns.SelectMany(column => $"{column.Text}".Split(", ")).Except(["None"])];
        return columns.Key == "Flags" && flags is not []
            ? ResultColumn.Of("Flags", string.Join(", ", flags))
            : columns.First();
    }

    private void Write(PSObject? item)
    {
        switch (item?.BaseObject)
        {
            case IExportable result:
                _writer!.Write(result.Id, result.Structure, Columns(result));
                break;
            case System.Collections.IList items:
                items.Cast<object?>().ToList().ForEach(each => Write(each is null ? null : PSObject.AsPSObject(each)));
                break;
            default:
                // A result that comes back from a job has only its properties.
                string[] kept = ["BondsChanged", "Flags"];
                var columns = kept.Select(name => ResultColumn.Of(name, item?.Properties[name]?.Value?.ToString()));
                foreach (QdfMolecule molecule in MoleculeInput.Read(this, item))
                {
                    _writer!.Write(molecule.Id, molecule, [.. columns.Where(column => column.Text is not null)]);
                }

                break;
        }
    }

    private void CheckFiles(DatasetWriter writer)
    {
        foreach (string file in writer.Files)
        {
            PathResolver.Output(this, file, Force);
        }
    }
}
