namespace Qdf.Learning.Models;

/// <summary>A model's errors on one target. The test errors are null when there was no test molecule.</summary>
public sealed record QdfMetric(
    string Target,
    string? Unit,
    double ValidationMae,
    double ValidationRmse,
    double? TestMae,
    double? TestRmse,
    int TrainCount,
    int ValidationCount,
    int TestCount
)
{
    /// <summary>
    /// What element terms alone score on the validation molecules: the error to beat. Null in version 1.
    /// </summary>
    public double? ValidationBaselineMae { get; init; }

    /// <summary>The same on the test molecules.</summary>
    public double? TestBaselineMae { get; init; }

    /// <summary>
    /// Of force components, in the unit per Å. Null unless the model and some of the molecules have forces.
    /// </summary>
    public double? ValidationForceMae { get; init; }

    /// <inheritdoc cref="ValidationForceMae"/>
    public double? TestForceMae { get; init; }

    /// <summary>Of atomic charges, in e. Null unless the model and some of the molecules have them.</summary>
    public double? ValidationChargeMae { get; init; }

    /// <inheritdoc cref="ValidationChargeMae"/>
    public double? TestChargeMae { get; init; }
}
