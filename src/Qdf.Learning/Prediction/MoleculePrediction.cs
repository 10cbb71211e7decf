namespace Qdf.Learning.Prediction;

/// <summary>What a model says about one molecule. What was not asked for is null.</summary>
/// <param name="Values">One for each target, in its unit.</param>
internal sealed record MoleculePrediction(double[] Values)
{
    /// <summary>Half of each value's 90% interval, if the model is calibrated.</summary>
    public double[]? Uncertainties { get; init; }

    public float[]? Descriptor { get; init; }

    public float[]? Sums { get; init; }
}
