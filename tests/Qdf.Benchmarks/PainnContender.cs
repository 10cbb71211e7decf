using Qdf.Chemistry;
using Qdf.Learning.Runtime;
using static TorchSharp.torch;

namespace Qdf.Benchmarks;

/// <summary>The peer, with its batches and neighbour lists already in memory.</summary>
internal sealed class PainnContender(Painn model, IReadOnlyList<QdfMolecule> molecules, bool forces, int batchSize)
    : IContender
{
    private readonly Painn.Input[] _batches = [.. molecules.Take(1024).Chunk(batchSize).Select(model.Prepare)];
    private int _next;

    public int BatchSize => batchSize;

    public static PainnContender AtBestBatchSize(IReadOnlyList<QdfMolecule> molecules, bool forces)
    {
        TorchRuntime.Load();
        PainnContender[] sizes =
        [
            .. Enumerable
                .Range(0, 8)
                .Select(power => new PainnContender(new Painn(CPU), molecules, forces, 1 << power)),
        ];
        return sizes.Zip(Race.Run(sizes, TimeSpan.FromSeconds(0.7))).MaxBy(size => size.Second).First;
    }

    public long Run(CancellationToken stop)
    {
        TorchRuntime.UseThreads(Environment.ProcessorCount);
        long done = 0;
        while (!stop.IsCancellationRequested)
        {
            using var scope = NewDisposeScope();
            using var recording = set_grad_enabled(forces);
            Painn.Input input = _batches[_next++ % _batches.Length];
            Tensor positions = input.Positions.detach().requires_grad_(forces),
                energy = model.Energies(input, positions).sum();
            Tensor result = forces ? autograd.grad([energy], [positions])[0].sum() : energy;
            done += float.IsFinite(result.item<float>())
                ? input.Count
                : throw new InvalidOperationException("PaiNN gave no number.");
        }

        return done;
    }

    public void Dispose() { }
}
