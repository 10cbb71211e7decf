using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Storage;
using QdfPowerShell.Completers;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsData.Import, "QdfModel", DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(QdfModel))]
public sealed class ImportQdfModelCommand : QdfCmdlet
{
    private string? _dictionary;

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Path))]
    [SupportsWildcards]
    [ArgumentCompleter(typeof(ModelNameCompleter))]
    public string[] Path { get; set; } = [];

    [Parameter(Mandatory = true, ValueFromPipelineByPropertyName = true, ParameterSetName = nameof(LiteralPath))]
    [Alias("PSPath", ModelInput.RunPathProperty)]
    public string[] LiteralPath { get; set; } = [];

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? OrbitalDictionary { get; set; }

    [Parameter]
    public SwitchParameter TorchScript { get; set; }

    protected override void Begin() =>
        _dictionary = OrbitalDictionary is null ? null : PathResolver.One(this, OrbitalDictionary);

    protected override void Process()
    {
        bool literal = ParameterSetName == nameof(LiteralPath);
        foreach (
            string path in (literal ? LiteralPath : Path).SelectMany(name =>
                OrReport(() => ModelInput.Locate(this, name, literal)) ?? []
            )
        )
        {
            if (OrReport(() => TorchScript ? ScriptFile.Read(path) : ModelInput.Read(path, _dictionary)) is { } model)
            {
                WriteObject(model);
            }
        }
    }

    private T? OrReport<T>(Func<T> step)
        where T : class
    {
        try
        {
            return step();
        }
        catch (QdfException problem)
        {
            Fail(problem);
            return null;
        }
    }
}
