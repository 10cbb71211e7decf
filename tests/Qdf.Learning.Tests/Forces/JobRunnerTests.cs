using Qdf.Chemistry;
using Qdf.Learning.Jobs;
using Qdf.Learning.Prediction;

namespace Qdf.Learning.Tests.Forces;

public sealed class JobRunnerTests : IDisposable
{
    private static readonly QdfMolecule Water = Morse.Waters(1)[0];

    private readonly Predictor _predictor = new(Morse.Water, "cpu", 2);
    private readonly CancellationTokenSource _stop = new();

    private JobRunner Runner => new(new EnergySurface(Morse.Water, _predictor, new RecordingReporter(), _stop.Token));

    [Fact]
    public void Jobs_share_their_batches_and_end_in_input_order_whichever_fails()
    {
        int batches = 0;
        var outcomes = Runner.Run([5, 1, -1, 3], Walk, _ => batches++).ToList();

        Assert.Equal(5, batches);
        Assert.Equal([5, 1, -1, 3], outcomes.Select(each => each.Input));
        Assert.Equal([true, true, false, true], outcomes.Select(each => each.Outcome.IsCompletedSuccessfully));
    }

    [Fact]
    public void A_job_starts_only_when_a_batch_has_room_for_it()
    {
        int started = 0;
        Task<SurfacePoint[]> Wide(Job job, int _)
        {
            started++;
            return Task.WhenAll(Enumerable.Range(0, 1000).Select(_ => job.At(Water)));
        }

        Assert.True(Runner.Run(new int[50], Wide).First().Outcome.IsCompletedSuccessfully);
        Assert.InRange(started, 1, 3);
    }

    [Fact]
    public void Stopping_ends_the_run_at_the_next_batch()
    {
        int batches = 0;
        void Stop(double _) => (++batches == 2 ? _stop : null)?.Cancel();

        Assert.ThrowsAny<OperationCanceledException>(() => Runner.Run([int.MaxValue], Walk, Stop).ToList());
        Assert.Equal(2, batches);
    }

    public void Dispose()
    {
        _predictor.Dispose();
        _stop.Dispose();
    }

    private static async Task<int> Walk(Job job, int steps)
    {
        for (int step = 0; step < steps; step++)
        {
            await job.At(Water);
        }

        return steps > 0 ? steps : throw job.NoAnswer(Water);
    }
}
