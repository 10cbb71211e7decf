using System.Management.Automation;
using System.Net;
using Qdf.Chemistry;
using Qdf.Learning.Prediction;
using Qdf.Learning.Simulation;
using QdfPowerShell.Simulation;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsCommunications.Connect, "QdfSimulation", DefaultParameterSetName = nameof(Port))]
[OutputType(typeof(QdfSimulation))]
public sealed class ConnectQdfSimulationCommand : SurfaceCmdlet
{
    private QdfMolecule? _given;

    [Parameter(ParameterSetName = nameof(Port))]
    [ValidateRange(1, IPEndPoint.MaxPort)]
    public int Port { get; set; } = 31415;

    [Parameter(ParameterSetName = nameof(Port))]
    [ValidateNotNullOrEmpty]
    public string? HostName { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(UnixSocket))]
    public string? UnixSocket { get; set; }

    [Parameter]
    [ValidateRange(0, 86_400)]
    public int TimeoutSeconds { get; set; } = 30;

    private protected override string DefaultModel => ShippedModels.Organic;

    private protected override string Activity => "Answering a simulation";

    protected override void Finish()
    {
        base.Finish();
        if (_given is not { } molecule)
        {
            return;
        }

        EndPoint server = UnixSocket is null ? IpiChannel.Tcp(HostName, Port) : IpiChannel.UnixSocket(UnixSocket);
        using IpiChannel channel = IpiChannel.Connect(server, TimeSpan.FromSeconds(TimeoutSeconds), Cancellation);
        Explain($"Connected to {server}.");
        var watch = new SimulationWatch(molecule, Surface, ResolvedModel.Domain ?? TrainingDomain.Generic, this);
        new IpiClient(channel, molecule).Serve(structures =>
        {
            ShowProgress($"{watch.Steps:N0} structures", 0);
            return watch.Evaluate(structures);
        });
        EndProgress();
        WriteObject(watch.Summary);
    }

    private protected override void Write(Predictor predictor, IReadOnlyList<QdfMolecule> batch) =>
        _given =
            _given is null && batch is [var only]
                ? only
                : throw new QdfException(
                    SimulationErrors.SeveralMolecules,
                    "A simulation has one structure, and several were given. Choose one with Select-Object."
                );
}
