namespace Qdf.Learning.Sweeps;

/// <summary>What a trial needs while it runs.</summary>
internal readonly record struct Demand(int Cores, bool Gpu);

/// <summary>What a running trial holds. GPUs count from 0.</summary>
internal readonly record struct Share(int Cores, int? Gpu);

internal sealed record Capacity(int Cores, int Gpus, int Trials, int TrialsPerGpu = 1);

/// <summary>Shares out a machine so that no core serves two trials, and no GPU more than it may.</summary>
internal static class ResourceSharing
{
    /// <summary>
    /// The first waiting trial that fits beside the running ones, and its share. Null when none does.
    /// </summary>
    public static (int Index, Share Share)? Next(
        Capacity machine,
        IReadOnlyCollection<Share> running,
        IEnumerable<Demand> waiting
    )
    {
        int cores = running.Count < machine.Trials ? machine.Cores - running.Sum(share => share.Cores) : 0;
        int Load(int? index) => running.Count(share => share.Gpu == index);
        int? gpu = Enumerable
            .Range(0, machine.Gpus)
            .Cast<int?>()
            .Where(index => Load(index) < machine.TrialsPerGpu)
            .MinBy(Load);
        foreach ((int index, Demand demand) in waiting.Index())
        {
            if (demand.Cores <= cores && (!demand.Gpu || gpu is not null))
            {
                return (index, new Share(demand.Cores, demand.Gpu ? gpu : null));
            }
        }

        return null;
    }

    /// <summary>
    /// The CUDA_VISIBLE_DEVICES that leaves a process only that GPU, of those that <paramref name="visible"/> leaves to
    /// us.
    /// </summary>
    public static string OnlyGpu(int gpu, string? visible) =>
        string.IsNullOrWhiteSpace(visible) ? $"{gpu}" : visible.Split(',', StringSplitOptions.TrimEntries)[gpu];
}
