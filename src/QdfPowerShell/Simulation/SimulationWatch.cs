using Qdf.Chemistry;
using Qdf.Learning.Prediction;
using Qdf.Learning.Simulation;
using QdfPowerShell.Predictions;

namespace QdfPowerShell.Simulation;

/// <summary>Evaluates the structures of a simulation, and warns the first time that each flag shows.</summary>
internal sealed class SimulationWatch(QdfMolecule start, TrainingDomain domain, IReporter reporter)
{
    private QdfMolecule _last = start;
    private DomainFaults _flags;
    private long _steps,
        _flagged;

    public QdfSimulation Summary =>
        new(_last)
        {
            Steps = _steps,
            FlaggedSteps = _flagged,
            Flags = _flags,
        };

    public SurfacePoint Evaluate(
        EnergySurface surface,
        Predictor predictor,
        QdfMolecule structure,
        CancellationToken cancellation
    )
    {
        SurfacePoint point = surface.At(predictor, [structure], cancellation)[0]
            ?? throw new QdfException(
                SimulationErrors.StructureMismatch,
                $"The model gives no finite forces at step {_steps + 1}."
            );
        DomainFaults flags = domain.Check(structure);
        _steps++;
        _flagged += flags == DomainFaults.None ? 0 : 1;
        if ((flags & ~_flags) != DomainFaults.None)
        {
            reporter.Warn(
                $"At step {_steps}, '{structure.Id}' is outside the model's training domain: {DomainWatch.Describe(flags)}."
            );
        }

        (_last, _flags) = (structure, _flags | flags);
        return point;
    }
}
