using Qdf.Chemistry;
using Qdf.Learning.Prediction;

namespace Qdf.Learning.Jobs;

/// <summary>A structure that a job waits for. It is built only once its batch is due, on any of the threads.</summary>
internal sealed record Visit(
    EnergySurface Surface,
    int Atoms,
    Func<QdfMolecule?> Build,
    TaskCompletionSource<SurfacePoint?> Answer
);

/// <summary>
/// One input's way to the energy surface. The work on it is plain async code, and what that awaits at one time shares
/// a batch with what other jobs await. It always resumes on the runner's thread, so it needs no locks.
/// </summary>
internal sealed class Job(EnergySurface surface)
{
    public CancellationToken Cancellation => surface.Cancellation;

    public Queue<Visit> Waiting { get; private init; } = new();

    public bool IsSolvated => surface.IsSolvated;

    /// <summary>How much of the work is done, from 0 to 1. It never falls.</summary>
    public double Progress
    {
        get;
        set => field = Math.Clamp(value, field, 1);
    }

    /// <summary>The same job's way to another surface.</summary>
    public Job On(EnergySurface other) => new(other) { Waiting = Waiting };

    /// <summary>Null where the model has no answer, or <paramref name="build"/> no structure.</summary>
    public Task<SurfacePoint?> TryAt(int atoms, Func<QdfMolecule?> build)
    {
        var visit = new Visit(surface, atoms, build, new());
        Waiting.Enqueue(visit);
        return visit.Answer.Task;
    }

    public async Task<SurfacePoint> At(QdfMolecule molecule) =>
        await TryAt(molecule.AtomCount, () => molecule) ?? throw NoAnswer(molecule);

    public QdfException NoAnswer(QdfMolecule molecule) =>
        surface.Refusal(molecule)
        ?? new(
            JobErrors.PredictionNotFinite,
            $"The model gives no finite forces for '{molecule.Id}'.",
            molecule.Source
        );
}
