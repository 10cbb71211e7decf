using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;

namespace Qdf.Benchmarks;

/// <summary>The product's predictor, from the atoms' coordinates on, in portions as the cmdlets take them.</summary>
internal sealed class PredictionContender(
    QdfModel model,
    IReadOnlyList<QdfMolecule> molecules,
    bool forces = false,
    int? threads = null,
    string device = "cpu",
    KernelPath kernels = KernelPath.Auto,
    int portion = 256
) : IContender
{
    private readonly Predictor _predictor = new(model, Compute.For(device, threads, kernels));
    private readonly Output[] _extras = forces ? [Output.Forces] : [];
    private readonly QdfMolecule[][] _portions = [.. molecules.Chunk(portion)];
    private int _next;

    public long Run(CancellationToken stop)
    {
        long done = 0;
        while (!stop.IsCancellationRequested)
        {
            done += _predictor.Predict(_portions[_next++ % _portions.Length], CancellationToken.None, _extras).Length;
        }

        return done;
    }

    public void Dispose() => _predictor.Dispose();
}
