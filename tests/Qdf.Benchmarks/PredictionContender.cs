using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;

namespace Qdf.Benchmarks;

/// <summary>The product's predictor, from the atoms' coordinates on, in portions as the cmdlets take them.</summary>
internal sealed class PredictionContender(
    QdfModel model,
    IReadOnlyList<QdfMolecule> molecules,
    bool forces = false,
    int? threads = null
) : IContender
{
    private readonly Predictor _predictor = new(model, "cpu", threads);
    private readonly Output[] _extras = forces ? [Output.Forces] : [];
    private readonly QdfMolecule[][] _portions = [.. molecules.Chunk(256)];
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
