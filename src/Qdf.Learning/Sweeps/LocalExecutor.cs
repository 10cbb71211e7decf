using Qdf.Chemistry;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Sweeps;

/// <summary>
/// Runs trials side by side, each in its own process, so that one that crashes or is killed takes no other with it.
/// </summary>
internal sealed class LocalExecutor(WorkerCommand worker, int? throttle, IReporter reporter) : ITrialExecutor
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);

    public int TrialsPerGpu { get; init; } = 1;

    public void Check(IReadOnlyList<QdfSettings> trials)
    {
        if (trials.Max(trial => trial.Threads) is int threads && threads > Environment.ProcessorCount)
        {
            throw new QdfException(
                SweepErrors.TooFewCores,
                $"A trial has {threads} Threads, and this machine has {Environment.ProcessorCount} cores. "
                    + "Lower Threads in the sweep's Settings."
            );
        }

        if (trials.FirstOrDefault(trial => Spelling.Same(trial.Device, "cuda")) is { } onGpu)
        {
            Gpus.Here.Named(onGpu.Device);
        }

        if (trials.Any(WantsGpu))
        {
            Gpus.Here.WarnOfFallback("auto", reporter, gainsFromGpu: true);
        }
    }

    public void Run(IReadOnlyList<Trial> trials, CancellationToken cancellation)
    {
        int gpus = trials.Any(trial => WantsGpu(trial.Settings)) ? Gpus.Here.Count : 0;
        var machine = new Capacity(Environment.ProcessorCount, gpus, throttle ?? int.MaxValue, TrialsPerGpu);
        Demand DemandOf(Trial trial) => new(trial.Settings.Threads!.Value, gpus > 0 && WantsGpu(trial.Settings));
        List<Trial> waiting = [.. trials];
        List<TrialProcess> running = [];
        try
        {
            while (waiting.Count + running.Count > 0)
            {
                cancellation.ThrowIfCancellationRequested();
                if (running.Find(process => process.HasEnded) is { } ended)
                {
                    running.Remove(ended);
                    Conclude(ended);
                }
                else if (
                    ResourceSharing.Next(
                        machine,
                        [.. running.Select(process => process.Share)],
                        waiting.Select(DemandOf)
                    )
                    is var (index, share)
                )
                {
                    running.Add(new TrialProcess(waiting[index], share, worker));
                    waiting.RemoveAt(index);
                    reporter.Explain($"Started {running[^1].Trial.Name} as process {running[^1].Id}.");
                }
                else
                {
                    int done = trials.Count - waiting.Count - running.Count;
                    reporter.Progress(
                        "Sweep",
                        $"{done} of {trials.Count} trials ended, {running.Count} running",
                        (double)done / trials.Count
                    );
                    cancellation.WaitHandle.WaitOne(Poll);
                }
            }
        }
        finally
        {
            running.ForEach(process => process.AskToStop());
            running.ForEach(process => process.Dispose());
        }

        reporter.Progress("Sweep", "Done", 1);
    }

    private static bool WantsGpu(QdfSettings trial) =>
        TorchRuntime.Libraries.HasCuda
        && (Spelling.Same(trial.Device, "auto") ? AutoDevice.GainsFromGpu(trial) : !Spelling.Same(trial.Device, "cpu"));

    private void Conclude(TrialProcess process)
    {
        using (process)
        {
            process.RecordSilentEnd();
            reporter.Explain($"{process.Trial.Name} has ended.");
        }
    }
}
