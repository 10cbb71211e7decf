namespace Qdf.Learning.Prediction;

/// <summary>What a model says about one molecule. What was not asked for is null.</summary>
/// <param name="Values">One for each target, in its unit.</param>
internal sealed record MoleculePrediction(double[] Values)
{
    public float[]? Descriptor { get; init; }
}
