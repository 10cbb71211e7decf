using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Learning.Dynamics;
using Qdf.Learning.Prediction;
using QdfPowerShell.Jobs;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "QdfDynamics")]
[OutputType(typeof(QdfFrame))]
public sealed class InvokeQdfDynamicsCommand : JobCmdlet
{
    private long _replicas;

    [Parameter]
    public Ensemble Ensemble { get; set; }

    [Parameter]
    [ValidateRange(0, 1e6)]
    public double Temperature { get; set; } = 300;

    [Parameter]
    [ValidateRange(0, int.MaxValue)]
    public int Steps { get; set; } = 1000;

    [Parameter]
    [ValidateRange(1e-3, 100)]
    public double TimeStep { get; set; } = 0.5;

    [Parameter]
    [ValidateRange(1, int.MaxValue)]
    public int Every { get; set; } = 10;

    [Parameter]
    [ValidateRange(1e-3, 1e9)]
    public double DampingTime { get; set; } = 100;

    [Parameter]
    public int Seed { get; set; }

    private protected override string Activity => "Running dynamics";

    private protected override void Write(Predictor predictor, IReadOnlyList<QdfMolecule> batch)
    {
        bool heats = Ensemble == Ensemble.Nvt;
        if (
            !heats
            && MyInvocation.BoundParameters.ContainsKey(nameof(Temperature))
            && batch.FirstOrDefault(molecule => molecule.Velocities is not null) is { } moving
        )
        {
            Warn($"'{moving.Id}' keeps its velocities, so -Temperature has no effect on it without a thermostat.");
        }

        var dynamics = new MolecularDynamics(Steps, TimeStep, Every, Temperature, heats ? DampingTime : null, Seed);
        (long, QdfMolecule)[] replicas = [.. batch.Select(molecule => (++_replicas, molecule))];
        void Show(long step) => ShowProgress($"Step {step:N0} of {Steps:N0}", (double)step / Steps);
        foreach ((long replica, QdfMolecule start, Frame frame) in dynamics.Run(Surface, replicas, Fail, Show))
        {
            WriteObject(new QdfFrame(start, replica, frame, Report));
        }
    }
}
