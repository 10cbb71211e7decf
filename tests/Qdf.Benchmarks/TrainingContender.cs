using Qdf.Learning.Settings;
using Qdf.Learning.Training;

namespace Qdf.Benchmarks;

/// <summary>
/// The product's trainer, with all that it does: building fields, both losses, the optimiser and validation.
/// </summary>
internal sealed class TrainingContender(TrainingData data, QdfSettings settings) : IContender
{
    private readonly Trainer _trainer = new(data, settings with { Epochs = 10_000 });

    public long Run(CancellationToken stop)
    {
        long before = _trainer.StepsDone;
        try
        {
            while (true)
            {
                // Only between steps: a validation that was cut short would be done again.
                _trainer.RunEpoch(stop.ThrowIfCancellationRequested, CancellationToken.None);
            }
        }
        catch (OperationCanceledException)
        {
            return (_trainer.StepsDone - before) * data.Train.Count / _trainer.StepsPerEpoch;
        }
    }

    public void Dispose() => _trainer.Dispose();
}
