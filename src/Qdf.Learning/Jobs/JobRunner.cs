using Qdf.Chemistry;
using Qdf.Learning.Prediction;

namespace Qdf.Learning.Jobs;

/// <summary>
/// Runs jobs side by side in shared batches. The earliest is served first and later ones fill its batches, so results
/// come steadily and few jobs are open at once.
/// </summary>
internal sealed class JobRunner(EnergySurface surface) : SynchronizationContext
{
    private readonly int _batchAtoms = Math.Max(4096, 2048 * surface.Team.Size);
    private readonly Queue<Action> _resumed = new();

    /// <summary>The structures that the model has been asked about.</summary>
    public long Evaluations { get; private set; }

    /// <summary>
    /// In input order, each as soon as it and those before it have finished. A job's error is in its task.
    /// </summary>
    /// <param name="progress">Hears after each batch how many jobs' worth of work is done.</param>
    public IEnumerable<(TInput Input, Task<TResult> Outcome)> Run<TInput, TResult>(
        IReadOnlyList<TInput> inputs,
        Func<Job, TInput, Task<TResult>> start,
        Action<double>? progress = null
    )
    {
        List<(Job Job, Task<TResult> Task)> open = [];
        for (int given = 0; given < inputs.Count; )
        {
            List<Visit> batch = [];
            for (int n = 0, atoms = 0; given + n < inputs.Count && atoms < _batchAtoms; n++)
            {
                if (n == open.Count)
                {
                    (Job job, TInput input) = (new Job(surface), inputs[given + n]);
                    Resume(() => open.Add((job, start(job, input))));
                }

                while (atoms < _batchAtoms && open[n].Job.Waiting.TryDequeue(out Visit? visit))
                {
                    batch.Add(visit);
                    atoms += visit.Atoms;
                }
            }

            foreach (var visits in batch.GroupBy(visit => visit.Surface))
            {
                Answer(visits.Key, [.. visits]);
            }

            progress?.Invoke(given + open.Sum(each => each.Task.IsCompleted ? 1 : each.Job.Progress));
            while (open is [{ Task.IsCompleted: true } first, ..])
            {
                open.RemoveAt(0);
                yield return (inputs[given++], first.Task);
            }
        }
    }

    public override void Post(SendOrPostCallback d, object? state) => _resumed.Enqueue(() => d(state));

    private void Answer(EnergySurface asked, List<Visit> batch)
    {
        var structures = new QdfMolecule?[batch.Count];
        surface.Team.For(batch.Count, n =>
        {
            surface.Cancellation.ThrowIfCancellationRequested();
            structures[n] = batch[n].Build();
        });
        Evaluations += batch.Count;
        foreach ((Visit visit, SurfacePoint? point) in batch.Zip(asked.At(structures)))
        {
            Resume(() => visit.Answer.SetResult(point));
        }
    }

    // Until every job that this wakes waits again.
    private void Resume(Action wake)
    {
        surface.Cancellation.ThrowIfCancellationRequested();
        SynchronizationContext? outer = Current;
        SetSynchronizationContext(this);
        try
        {
            for (wake(); _resumed.TryDequeue(out Action? next); )
            {
                next();
            }
        }
        finally
        {
            SetSynchronizationContext(outer);
        }
    }
}
