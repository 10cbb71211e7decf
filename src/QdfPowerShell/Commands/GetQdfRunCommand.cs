using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Runs;
using Qdf.Learning.Sweeps;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "QdfRun", DefaultParameterSetName = nameof(Path))]
[OutputType(RunRows.TypeName)]
public sealed class GetQdfRunCommand : QdfCmdlet
{
    private readonly List<RunFolder> _folders = [];

    [Parameter(Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Path))]
    [SupportsWildcards]
    [ValidateNotNullOrEmpty]
    public string[] Path { get; set; } = ["."];

    [Parameter(Mandatory = true, ValueFromPipelineByPropertyName = true, ParameterSetName = nameof(LiteralPath))]
    [Alias("PSPath", ModelInput.RunPathProperty)]
    public string[] LiteralPath { get; set; } = [];

    protected override void Process()
    {
        bool literal = ParameterSetName == nameof(LiteralPath);
        foreach (string path in literal ? LiteralPath : Path)
        {
            try
            {
                RunFolder[] found =
                [
                    .. PathResolver
                        .Existing(this, path, literal)
                        .SelectMany(folder => RunFinder.Under(folder, Cancellation)),
                ];
                _folders.AddRange(
                    found.Length > 0
                        ? found
                        : throw new QdfException(
                            SweepErrors.RunNotFound,
                            "There is no run here: no folder has a run.json or a trial.json.",
                            new(PathResolver.Literal(this, path))
                        )
                );
            }
            catch (QdfException problem)
            {
                Fail(problem);
            }
        }
    }

    // Ranks and columns depend on all the runs.
    protected override void Finish() => RunRows.Write(this, RunFinder.Report(_folders, this, Cancellation));
}
