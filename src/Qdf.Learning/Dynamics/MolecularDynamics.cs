using Qdf.Chemistry;
using Qdf.Learning.Jobs;
using Qdf.Learning.Prediction;
using Qdf.Learning.Relaxation;

namespace Qdf.Learning.Dynamics;

/// <summary>Moves replicas in step with each other, with one shared prediction a step.</summary>
/// <param name="TimeStep">In fs.</param>
/// <param name="Every">The steps from one frame to the next.</param>
/// <param name="DampingTime">In fs. Null conserves the energy.</param>
internal sealed record MolecularDynamics(
    long Steps,
    double TimeStep,
    long Every,
    double Temperature,
    double? DampingTime,
    int Seed = 0
)
{
    /// <summary>
    /// The frames by time, and those of one time in input order, from the start to the last step. None is kept.
    /// </summary>
    /// <param name="replicas">Each with a number that gives it noise of its own.</param>
    /// <param name="fail">Hears of a replica that cannot go on. The others do.</param>
    /// <param name="progress">Hears of each step.</param>
    public IEnumerable<(long Replica, QdfMolecule Start, Frame Frame)> Run(
        EnergySurface surface,
        IReadOnlyList<(long Number, QdfMolecule Start)> replicas,
        Action<QdfException> fail,
        Action<long>? progress = null
    )
    {
        List<(long Number, QdfMolecule Start, Trajectory Trajectory)> moving = [];
        foreach (
            ((long number, QdfMolecule start), Task<Trajectory> begun) in new JobRunner(surface).Run(replicas, Begin)
        )
        {
            if (begun.Exception?.InnerException is QdfException problem)
            {
                fail(problem);
                continue;
            }

            moving.Add((number, start, begun.GetAwaiter().GetResult()));
        }

        for (long step = 0; step <= Steps && moving.Count > 0; step++)
        {
            if (step > 0)
            {
                bool[] sound = Advance(surface, moving.ConvertAll(each => each.Trajectory));
                moving.Where((_, n) => !sound[n]).ToList().ForEach(each => fail(BlownUp(each.Start, each.Trajectory)));
                moving = [.. moving.Where((_, n) => sound[n])];
                progress?.Invoke(step);
            }

            foreach (
                (long number, QdfMolecule start, Trajectory trajectory) in step % Every == 0 || step == Steps
                    ? moving
                    : []
            )
            {
                yield return (number, start, trajectory.Frame);
            }
        }
    }

    private static bool[] Advance(EnergySurface surface, List<Trajectory> trajectories)
    {
        var moved = new QdfMolecule?[trajectories.Count];
        surface.Team.For(moved.Length, n => moved[n] = trajectories[n].Move());
        SurfacePoint?[] found = surface.At(moved);
        bool[] sound = new bool[moved.Length];
        surface.Team.For(moved.Length, n => sound[n] = found[n] is { } point && trajectories[n].Arrive(point));
        return sound;
    }

    private async Task<Trajectory> Begin(Job job, (long Number, QdfMolecule Start) replica)
    {
        // This only brings held coordinates to their values.
        Relaxed start = await new Relaxer(MaxSteps: 0).Run(job, replica.Start);
        return new Trajectory(this, replica.Start, start.Point, replica.Number);
    }

    private QdfException BlownUp(QdfMolecule start, Trajectory trajectory) =>
        JobErrors.Of(
            start,
            JobErrors.DynamicsBlewUp,
            $"blew up at {trajectory.Time} fs. Relax it first, or take a -TimeStep below {TimeStep} fs, or less heat."
        );
}
