namespace QdfPowerShell.Predictions;

/// <summary>The errors of the predictions of one target.</summary>
/// <param name="Target">The predicted quantity.</param>
/// <param name="AtomCount">The size of the molecules in this row, or null for all sizes.</param>
/// <param name="Count">The predictions that had a reference.</param>
/// <param name="Mae">The mean absolute error.</param>
/// <param name="Rmse">The root mean squared error.</param>
/// <param name="MaxError">The largest absolute error.</param>
/// <param name="MeanError">The mean of prediction minus reference: the bias.</param>
/// <param name="Unit">Null when it is unknown.</param>
/// <param name="Model">The models that made the predictions.</param>
public sealed record QdfMeasurement(
    string Target,
    int? AtomCount,
    long Count,
    double Mae,
    double Rmse,
    double MaxError,
    double MeanError,
    string? Unit,
    string Model
)
{
    /// <summary>
    /// The share of errors within their prediction's uncertainty, ideally 0.9. Null where none had one.
    /// </summary>
    public double? Coverage { get; init; }

    /// <summary>
    /// Over the force components, in <see cref="Unit"/> per Å. Null unless predictions and molecules both have forces.
    /// </summary>
    public double? ForceMae { get; init; }

    /// <inheritdoc cref="ForceMae"/>
    public double? ForceRmse { get; init; }
}
