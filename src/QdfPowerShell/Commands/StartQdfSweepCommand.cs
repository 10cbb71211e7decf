using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Runs;
using Qdf.Learning.Sweeps;
using QdfPowerShell.Completers;
using QdfPowerShell.Sweeps;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsLifecycle.Start, "QdfSweep", SupportsShouldProcess = true, DefaultParameterSetName = nameof(Config))]
[OutputType(RunRows.TypeName)]
public sealed class StartQdfSweepCommand : QdfCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ParameterSetName = nameof(Config))]
    [ArgumentCompleter(typeof(YamlFileCompleter))]
    public string Config { get; set; } = "";

    [Parameter(Position = 1, ParameterSetName = nameof(Config))]
    [ValidateNotNullOrEmpty]
    public string? RunPath { get; set; }

    [Parameter(ParameterSetName = nameof(Config))]
    public QdfExecutor Executor { get; set; }

    [Parameter(ParameterSetName = nameof(Config))]
    [ValidateRange(1, int.MaxValue)]
    public int? ThrottleLimit { get; set; }

    [Parameter(ParameterSetName = nameof(Config))]
    [ValidateRange(1, int.MaxValue)]
    public int TrialsPerGpu { get; set; } = 1;

    [Parameter(ParameterSetName = nameof(Config))]
    public SwitchParameter Wait { get; set; }

    [Parameter(ParameterSetName = nameof(Config))]
    public SwitchParameter Force { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(TrialPath))]
    public string? TrialPath { get; set; }

    protected override void Process()
    {
        if (TrialPath is null)
        {
            RunSweep(PathResolver.Literal(this, Config));
        }
        else
        {
            RunTrial(new RunFolder(PathResolver.Literal(this, TrialPath)));
        }
    }

    private void RunSweep(string config)
    {
        SweepFile file = SweepFile.Read(
            config,
            this,
            data => data.Read(pattern => PathResolver.Existing(this, pattern), this, Cancellation),
            FindModel
        );
        string path = PathResolver.Literal(
            this,
            RunPath ?? Path.Join("runs", Path.GetFileNameWithoutExtension(config))
        );
        var sweep = new Sweep(file, path, this);
        string action =
            $"{(Force ? "Delete its trials, and run" : "Run the unfinished of")} {file.Trials.Count} trials "
            + $"({Executor})";
        if (!ShouldProcess(path, action))
        {
            RunRows.Write(this, RunReport.Of(sweep.Plan(), this, Cancellation));
            return;
        }

        IReadOnlyList<Trial> trials = Start(sweep, file);
        if (Wait)
        {
            SlurmExecutor.Wait(trials, this, Cancellation);
        }

        RunReport[] reports = RunReport.Of(trials, this, Cancellation);
        RunRows.Write(this, reports);
        foreach (RunReport run in reports.Where(run => !run.IsComplete && !run.IsActive))
        {
            Fail(
                new QdfException(
                    SweepErrors.TrialFailed,
                    "The trial did not finish. "
                        + $"{run.Error ?? $"It is {run.State}."} Running the sweep again resumes it.",
                    new(run.Folder.Path)
                )
            );
        }
    }

    // A shipped name means the same wherever the file lies.
    private QdfModel FindModel(string name, string folder) =>
        ModelInput.Read(
            ShippedModels.Find(name)
                ?? ModelInput.Locate(this, name.StartsWith('~') ? name : Path.Combine(folder, name), literal: true)[0]
        );

    private IReadOnlyList<Trial> Start(Sweep sweep, SweepFile file)
    {
        if (Executor == QdfExecutor.Slurm && TrialsPerGpu > 1)
        {
            Warn("-TrialsPerGpu has no effect with Slurm, which hands out the GPUs itself.");
        }

        ITrialExecutor executor =
            Executor == QdfExecutor.Slurm
                ? new SlurmExecutor(
                    PowerShellWorker.Command,
                    file.Slurm with
                    {
                        Throttle = ThrottleLimit ?? file.Slurm.Throttle,
                    },
                    this
                )
                : new LocalExecutor(PowerShellWorker.Command, ThrottleLimit, this) { TrialsPerGpu = TrialsPerGpu };
        try
        {
            return sweep.Start(executor, Force, Cancellation);
        }
        catch (Exception problem)
            when (problem is OperationCanceledException or PipelineStoppedException
                && Cancellation.IsCancellationRequested
            )
        {
            // WriteWarning throws once the pipeline is stopping; the host still listens.
            Host.UI.WriteWarningLine(
                "The sweep stopped, and its trials have kept their work. "
                    + $"To go on, run it again{(Force ? " without -Force" : "")}."
            );
            throw;
        }
    }

    private void RunTrial(RunFolder folder)
    {
        Trial trial = Trial.Read(folder)
            ?? throw new QdfException(
                SweepErrors.RunNotFound,
                "This is not a trial's folder: it has no trial.json.",
                new(folder.Path)
            );
        if (!ShouldProcess(folder.Path, "Run the trial"))
        {
            return;
        }

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Cancellation, WorkerSignals.Listen());
        try
        {
            trial.Train(this, stop.Token);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested && !Cancellation.IsCancellationRequested)
        {
            Warn("The trial was told to stop, and has kept its work.");
        }

        RunRows.Write(this, [RunReport.Of(folder, trial, [])]);
    }
}
