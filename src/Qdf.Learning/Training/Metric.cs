using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;

namespace Qdf.Learning.Training;

/// <summary>One number that says how far predictions are from their labels.</summary>
/// <param name="Errors">What one molecule adds for one target.</param>
/// <param name="Summary">Of the errors of all molecules.</param>
internal sealed record Metric(
    Func<MoleculePrediction, LabelledMolecule, int, IEnumerable<double>> Errors,
    Func<IEnumerable<double>, double> Summary
)
{
    public static Metric Mae { get; } = new(ValueError, errors => errors.Average(Math.Abs));

    public static Metric Rmse { get; } = new(ValueError, errors => Math.Sqrt(errors.Average(error => error * error)));

    /// <summary>Of the force components, in an evaluation of molecules with forces.</summary>
    public static Metric ForceMae { get; } = Mae with { Errors = ForceErrors };

    /// <summary>Of the atomic charges that are known.</summary>
    public static Metric ChargeMae { get; } = Mae with { Errors = ChargeErrors };

    private static IEnumerable<double> ChargeErrors(
        MoleculePrediction prediction,
        LabelledMolecule example,
        int target
    ) =>
        (prediction.Charges ?? []).Zip(ChargeLabel.Of(example.Molecule) ?? [], (predicted, known) => predicted - known);

    private static IEnumerable<double> ForceErrors(
        MoleculePrediction prediction,
        LabelledMolecule example,
        int target
    ) =>
        (prediction.Forces, example.Molecule.Forces) is ({ } predicted, { } known)
            ? QdfPoint.ToComponents(predicted.Zip(known, (a, b) => a - b))
            : [];

    private static IEnumerable<double> ValueError(
        MoleculePrediction prediction,
        LabelledMolecule example,
        int target
    ) =>
        [
            prediction.DensityError?.Target == target
                ? prediction.DensityError.Value.Percent
                : prediction.Values[target] - example.Labels[target],
        ];
}

/// <summary>Predictions beside their labels.</summary>
internal sealed record Evaluation(IReadOnlyList<LabelledMolecule> Examples, MoleculePrediction[] Predictions)
{
    /// <summary>Null without anything to compare.</summary>
    public double? this[Metric metric, int target] =>
        Examples.SelectMany((example, m) => metric.Errors(Predictions[m], example, target)).ToList()
            is { Count: > 0 } errors
            ? metric.Summary(errors)
            : null;

    /// <param name="forces">
    /// Whether to predict the forces too, where the model and a molecule have the same kind.
    /// </param>
    /// <param name="density">How to measure a density, if the model has one.</param>
    public static Evaluation Of(
        Network network,
        Compute compute,
        IReadOnlyList<LabelledMolecule> examples,
        bool forces,
        Output density,
        CancellationToken cancellation
    )
    {
        QdfMolecule[] molecules = [.. examples.Select(example => example.Molecule)];
        Output[] extras = forces && molecules.Any(network.Architecture.LearnsDerivativesOf) ? [Output.Forces] : [];
        extras = [.. extras, Output.Charges];
        extras = network.Architecture.DensityTarget is null ? extras : [.. extras, density];
        MoleculePrediction[] predictions = new Inference(network, compute).Predict(molecules, cancellation, extras);
        return new(
            examples,
            [
                .. predictions.Zip(molecules, (prediction, molecule) =>
                    network.Architecture.LearnsDerivativesOf(molecule) ? prediction : prediction with { Forces = null }
                ),
            ]
        );
    }
}
