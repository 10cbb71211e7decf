using System.Collections.Immutable;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;

namespace Qdf.Learning.Training;

/// <summary>Measures networks on a run's data.</summary>
/// <param name="baselines">Each target as element terms alone give it.</param>
internal sealed class Assessor(TrainingData data, QdfTarget[] baselines, Compute compute)
{
    private const int TrainingSample = 500;

    private readonly LabelledMolecule[] _sample = [.. data.Train.Where((_, m) => m % (((data.Train.Count - 1) / TrainingSample) + 1) == 0)];

    /// <summary>A row of the learning curve with its errors, and nothing else, filled in.</summary>
    public QdfEpoch Errors(Network network, CancellationToken cancellation)
    {
        ImmutableArray<double> Mae(IReadOnlyList<LabelledMolecule> examples)
        {
            Evaluation evaluation = Evaluation.Of(new Inference(network, compute), examples, cancellation);
            return [.. baselines.Select((_, t) => evaluation[Metric.Mae, t]!.Value)];
        }

        ImmutableArray<double> mae = Mae(data.Validation);
        double score = mae is [double only] ? only : mae.Zip(baselines, (error, baseline) => error / baseline.Scale).Average();
        return new QdfEpoch(0, 0, 0, 0, null, score, mae) { TrainingMae = Mae(_sample) };
    }

    public ImmutableArray<QdfMetric> Metrics(Network network, CancellationToken cancellation)
    {
        var inference = new Inference(network, compute);
        Evaluation validation = Evaluation.Of(inference, data.Validation, cancellation);
        Evaluation test = Evaluation.Of(inference, data.Test, cancellation);
        (Evaluation validationBaseline, Evaluation testBaseline) = (Baseline(data.Validation), Baseline(data.Test));
        return [.. baselines.Select((target, t) => new QdfMetric(
            target.Name,
            target.Unit,
            validation[Metric.Mae, t]!.Value,
            validation[Metric.Rmse, t]!.Value,
            test[Metric.Mae, t],
            test[Metric.Rmse, t],
            data.Train.Count,
            data.Validation.Count,
            data.Test.Count)
        {
            ValidationBaselineMae = validationBaseline[Metric.Mae, t],
            TestBaselineMae = testBaseline[Metric.Mae, t],
        })];

        Evaluation Baseline(IReadOnlyList<LabelledMolecule> examples) => new(examples, [.. examples.Select(example =>
            new MoleculePrediction(Array.ConvertAll(baselines, target => network.Architecture.Baseline(target, example.Molecule))))]);
    }
}
