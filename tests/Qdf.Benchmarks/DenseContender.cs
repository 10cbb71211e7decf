using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using Qdf.Learning.Tests.Models;
using Qdf.Learning.Training;
using static TorchSharp.torch;

namespace Qdf.Benchmarks;

/// <summary>
/// The baseline: Reference in the dense form, in batches of 4, with its distances already in memory and no validation.
/// </summary>
internal sealed class DenseContender : IContender
{
    private const int BatchSize = 4;
    private const int Batches = 100;

    private readonly bool _training;
    private readonly DenseQdf _model;
    private readonly optim.Optimizer _adam;
    private readonly (DenseMolecule[] Molecules, Tensor Labels)[] _batches;
    private int _next;

    public DenseContender(Workload work, bool training)
    {
        QdfSettings settings = Workload.Settings(QdfPreset.Reference);
        _training = training;
        _model = new DenseQdf(Workload.Untrained(work.Data, settings), ScalarType.Float32);
        _adam = optim.Adam(_model.Weights.Values, settings.LearningRate);
        LabelledMolecule[] examples = [.. work.Data.Train];
        new Random(0).Shuffle(examples);
        _batches =
        [
            .. from batch in examples.Chunk(BatchSize).Take(Batches)
            select (
                Array.ConvertAll(batch, example => _model.Prepare(example.Molecule)),
                tensor(Array.ConvertAll(batch, example => (float)example.Labels[0])).unsqueeze(1)
            ),
        ];
    }

    public long Run(CancellationToken stop)
    {
        TorchRuntime.UseThreads(Environment.ProcessorCount);
        long done = 0;
        for (; !stop.IsCancellationRequested; done += BatchSize)
        {
            using var scope = NewDisposeScope();
            (DenseMolecule[] molecules, Tensor labels) = _batches[_next++ % _batches.Length];
            if (_training)
            {
                _model.Train(_adam, molecules, labels);
            }
            else
            {
                using var noGradient = no_grad();
                _model.Energy(molecules);
            }
        }

        return done;
    }

    public void Dispose() => _adam.Dispose();
}
