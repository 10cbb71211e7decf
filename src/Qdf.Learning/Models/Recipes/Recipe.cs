using Qdf.Learning.Kernels;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Models.Recipes;

/// <summary>How a model is trained, as data. Steps count from 0.</summary>
/// <param name="Updates">A step updates the weights once for each entry, on the weighted sum of its losses.</param>
/// <param name="Rate">The learning rate of a step.</param>
/// <param name="Rule">The rest of what the optimiser needs for a step.</param>
internal sealed record Recipe(IReadOnlyList<Loss[]> Updates, Func<long, double> Rate, Func<long, UpdateRule> Rule)
{
    /// <summary>
    /// Whether the network learns what element terms leave of a label, over its spread, and not the label itself.
    /// </summary>
    public bool ScalesTargets { get; init; }

    /// <summary>Whether the result is a running average of the weights.</summary>
    public bool AveragesWeights { get; init; }

    /// <summary>
    /// Whether each step sees a molecule in a new orientation, for a model whose answer depends on it.
    /// </summary>
    public bool TurnsMolecules { get; init; }

    public IEnumerable<Loss> Losses => Updates.SelectMany(losses => losses);

    /// <summary>The paper's: Adam on each mean squared error in turn, with step decay.</summary>
    public static Recipe Published(QdfSettings settings, int stepsPerEpoch, params Loss[] constraints)
    {
        var adam = new UpdateRule(Beta2: 0.999, MaxGradientNorm: double.PositiveInfinity, AverageRate: 1);
        return new Recipe(
            [
                [Loss.SquaredError],
                .. constraints.Select(loss => new[] { loss }),
            ],
            Rate: step =>
                settings.LearningRate * Math.Pow(settings.DecayFactor, step / stepsPerEpoch / settings.DecayEpochs),
            Rule: _ => adam
        );
    }

    /// <summary>One update on the sum of the losses, with warm-up, linear decay and averaged weights.</summary>
    /// <param name="shrinksAverage">
    /// Whether the average spans at most a quarter of the steps that are left. Where labels are fitted closely, a
    /// longer one carries the noise of large steps into the result, which the decay is there to remove.
    /// </param>
    public static Recipe Fast(QdfSettings settings, int stepsPerEpoch, Loss[] losses, bool shrinksAverage = false)
    {
        double steps = (double)settings.Epochs!.Value * stepsPerEpoch;
        double WarmUp(long step) => Math.Min(1, (step + 1) / Math.Min(200, 0.1 * steps));
        double Decay(long step) => Math.Min(1, (steps - step) / (0.8 * steps));

        // The average spans about the last twentieth of the steps so far.
        double AverageRate(long step) =>
            Math.Min(1, Math.Max(20.0 / (step + 1), shrinksAverage ? 4 / Math.Max(4, steps - step) : 0));

        return new Recipe(
            [losses],
            Rate: step => settings.LearningRate * WarmUp(step) * Decay(step),
            Rule: step => new UpdateRule(Beta2: 0.99, MaxGradientNorm: 10, AverageRate(step))
        )
        {
            ScalesTargets = true,
            AveragesWeights = true,
        };
    }
}
