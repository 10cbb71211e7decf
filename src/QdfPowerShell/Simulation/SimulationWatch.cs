using Qdf.Chemistry;
using Qdf.Learning.Prediction;
using Qdf.Learning.Simulation;
using QdfPowerShell.Predictions;

namespace QdfPowerShell.Simulation;

/// <summary>Evaluates the structures of a simulation, and warns the first time that each flag shows.</summary>
internal sealed class SimulationWatch(
    QdfMolecule start,
    EnergySurface surface,
    TrainingDomain domain,
    IReporter reporter
)
{
    private QdfMolecule _last = start;
    private DomainFaults _flags;
    private long _flagged;
    private double? _widest;

    public long Steps { get; private set; }

    public QdfSimulation Summary =>
        new(_last)
        {
            Steps = Steps,
            FlaggedSteps = _flagged,
            Flags = _flags,
            Uncertainty = _widest,
        };

    public SurfacePoint[] Evaluate(QdfMolecule[] structures) => [.. structures.Zip(surface.At(structures), Watch)];

    private SurfacePoint Watch(QdfMolecule structure, SurfacePoint? point)
    {
        Steps++;
        if (point is null)
        {
            throw surface.Refusal(structure)
                ?? new QdfException(
                    SimulationErrors.StructureMismatch,
                    $"The model gives no finite forces at step {Steps}."
                );
        }

        DomainFaults flags = domain.Check(structure).And(point.Flags);
        _flagged += flags == DomainFaults.None ? 0 : 1;
        if ((flags & ~_flags) != DomainFaults.None)
        {
            reporter.Warn(
                $"At step {Steps}, '{structure.Id}' is outside the model's training domain: "
                    + $"{DomainWatch.Describe(flags)}."
            );
        }

        (_last, _flags, _widest) = (
            structure,
            _flags | flags,
            _widest > point.Uncertainty ? _widest : point.Uncertainty
        );
        return point;
    }
}
