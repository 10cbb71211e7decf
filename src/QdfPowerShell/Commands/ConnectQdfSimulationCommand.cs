using System.Management.Automation;
using System.Net;
using Qdf.Chemistry;
using Qdf.Learning.Prediction;
using Qdf.Learning.Simulation;
using QdfPowerShell.Simulation;

namespace QdfPowerShell.Commands;

[Cmdlet(VerbsCommunications.Connect, "QdfSimulation", DefaultParameterSetName = nameof(Port))]
[OutputType(typeof(QdfSimulation))]
public sealed class ConnectQdfSimulationCommand : ModelCmdlet
{
    private EnergySurface _surface = null!;
    private (QdfMolecule Molecule, Predictor Predictor)? _given;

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

    protected override void Begin()
    {
        base.Begin();
        _surface = new EnergySurface(ResolvedModel, this);
    }

    protected override void Finish()
    {
        base.Finish();
        if (_given is var (molecule, predictor))
        {
            EndPoint server = UnixSocket is null ? IpiChannel.Tcp(HostName, Port) : IpiChannel.UnixSocket(UnixSocket);
            using IpiChannel channel = IpiChannel.Connect(server, TimeSpan.FromSeconds(TimeoutSeconds), Cancellation);
            Explain($"Connected to {server}.");
            var watch = new SimulationWatch(molecule, ResolvedModel.Domain ?? TrainingDomain.Generic, this);
            new IpiClient(channel, molecule).Serve(structure =>
                watch.Evaluate(_surface, predictor, structure, Cancellation)
            );
            WriteObject(watch.Summary);
        }
    }

    private protected override void Write(Predictor predictor, IReadOnlyList<QdfMolecule> batch) =>
        _given =
            _given is null && batch is [var only]
                ? (only, predictor)
                : throw new QdfException(
                    SimulationErrors.SeveralMolecules,
                    "A simulation has one structure, and several were given. Choose one with Select-Object."
                );
}
