using Qdf.Learning.Prediction;

namespace Qdf.Learning.Training;

/// <summary>One number that says how far predictions are from their labels.</summary>
/// <param name="Errors">What one molecule adds for one target.</param>
/// <param name="Summary">Of the errors of all molecules.</param>
internal sealed record Metric(
    Func<MoleculePrediction, LabelledMolecule, int, IEnumerable<double>> Errors,
    Func<IEnumerable<double>, double> Summary)
{
    public static Metric Mae { get; } = new(ValueError, errors => errors.Average(Math.Abs));

    public static Metric Rmse { get; } = new(ValueError, errors => Math.Sqrt(errors.Average(error => error * error)));

    private static IEnumerable<double> ValueError(MoleculePrediction prediction, LabelledMolecule example, int target) =>
        [prediction.Values[target] - example.Labels[target]];
}

/// <summary>Predictions beside their labels.</summary>
internal sealed record Evaluation(IReadOnlyList<LabelledMolecule> Examples, MoleculePrediction[] Predictions)
{
    /// <summary>Null without any molecule.</summary>
    public double? this[Metric metric, int target] => Examples.Count == 0
        ? null
        : metric.Summary(Examples.SelectMany((example, m) => metric.Errors(Predictions[m], example, target)));

    public static Evaluation Of(Inference inference, IReadOnlyList<LabelledMolecule> examples, CancellationToken cancellation) =>
        new(examples, inference.Predict([.. examples.Select(example => example.Molecule)], cancellation));
}
