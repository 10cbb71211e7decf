using System.Collections.Immutable;
using Qdf.Chemistry;

namespace Qdf.Learning.Prediction;

/// <summary>What a model says about one molecule. What was not asked for is null.</summary>
/// <param name="Values">One for each target, in its unit.</param>
internal sealed record MoleculePrediction(double[] Values)
{
    /// <summary>Half of each value's 90% interval, if the model is calibrated.</summary>
    public double[]? Uncertainties { get; init; }

    /// <summary>The part of the energy's that comes from a solvent.</summary>
    public double? SolvationUncertainty { get; init; }

    public float[]? Descriptor { get; init; }

    public float[]? Sums { get; init; }

    /// <summary>In the unit of their target per Å.</summary>
    public ImmutableArray<QdfPoint>? Forces { get; init; }

    /// <summary>∂E/∂strain, row by row: the stress times the volume.</summary>
    public ImmutableArray<double>? Virial { get; init; }

    /// <summary>For each atom, in e. Null if the model has not learned them.</summary>
    public ImmutableArray<double>? Charges { get; init; }

    /// <summary>Against the molecule's known density.</summary>
    public (int Target, double Percent)? DensityError { get; init; }

    /// <summary>Why there is no answer, which is then not finite either.</summary>
    public QdfException? Problem { get; private init; }

    public bool IsFinite =>
        Array.TrueForAll(Values, double.IsFinite) && (Forces?.All(force => double.IsFinite(force.Dot(force))) ?? true);

    public static MoleculePrediction Failed(QdfException problem) => new([double.NaN]) { Problem = problem };
}
