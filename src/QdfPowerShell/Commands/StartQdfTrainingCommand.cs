using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Runs;
using Qdf.Learning.Settings;
using QdfPowerShell.Completers;
using QdfPowerShell.Fields;
using QdfPowerShell.Training;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsLifecycle.Start, "QdfTraining", SupportsShouldProcess = true)]
[OutputType(typeof(QdfModel))]
public sealed class StartQdfTrainingCommand : QdfCmdlet, IDynamicParameters
{
    private readonly RuntimeDefinedParameterDictionary _settings = SettingParameters.Create();
    private readonly List<QdfMolecule> _molecules = [];
    private readonly FieldGrid _grid = new();
    private TrainingRun? _run;

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    public PSObject[] InputObject { get; set; } = [];

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Config { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? RunPath { get; set; }

    [Parameter]
    public SwitchParameter Resume { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    [ArgumentCompleter(typeof(ModelNameCompleter))]
    public object? InitialModel { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    [ArgumentCompleter(typeof(SettingCompleter))]
    public object? GroupBy { get; set; }

    public object GetDynamicParameters() => _settings;

    protected override void Begin()
    {
        SettingsFile file = Config is null
            ? new(SettingsFile.CurrentVersion, [])
            : SettingsFile.Read(PathResolver.Literal(this, Config));
        var request = new RunRequest([.. file.Values, .. SettingParameters.Given(MyInvocation.BoundParameters)])
        {
            SettingsVersion = file.Version,
            Path = RunPath is null ? null : PathResolver.Literal(this, RunPath),
            Resume = Resume,
            Force = Force,
            GroupOf = GroupByParameter.Key(GroupBy),
            InitialModel = InitialModel is null ? null : ModelInput.Resolve(this, InitialModel),
        };
        if (
            ShouldProcess(
                request.Path ?? "a new model",
                Resume ? "Resume training"
                    : Force ? "Train, replacing any run"
                    : "Train"
            )
        )
        {
            _run = TrainingRun.Open(request, this);
        }
    }

    protected override void Process()
    {
        foreach (PSObject input in _run is null ? [] : InputObject)
        {
            if (input.BaseObject is QdfField field)
            {
                _grid.Add(field);
            }

            _molecules.AddRange(MoleculeInput.Read(this, input));
        }
    }

    protected override void Finish()
    {
        if (_run is null)
        {
            return;
        }

        if (_grid.HasOwnPoints)
        {
            Warn(
                "The box or model of the fields has no effect on training, which makes its own points. "
                    + "To start from a model, give it as -InitialModel."
            );
        }

        _run.UseGrid(_grid.Settings);
        WriteObject(Train(_run));
    }

    protected override void Release() => _run?.Dispose();

    private QdfModel Train(TrainingRun run)
    {
        try
        {
            return run.Train(_molecules, Cancellation);
        }
        finally
        {
            // Now, so that the next command in the pipeline finds the folder free.
            run.Dispose();
            if (run.StopNotice is not null)
            {
                Announce(run.StopNotice);
            }
        }
    }

    /// <summary>WriteWarning throws once the pipeline is stopping, but the host still listens.</summary>
    private void Announce(string notice)
    {
        // The host of ForEach-Object -Parallel shows nothing, and its streams are dropped on Ctrl+C.
        if (Host.Name == "Default Host")
        {
            Console.Error.WriteLine($"WARNING: {notice}");
        }

        Host.UI.WriteWarningLine(notice);
    }
}
