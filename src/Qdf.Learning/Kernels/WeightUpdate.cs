using static TorchSharp.torch;

namespace Qdf.Learning.Kernels;

/// <summary>
/// Weights with their optimiser state, all of one shape: flat for Adam, and a stack of matrices for Muon.
/// </summary>
/// <param name="Rates">What multiplies the learning rate of each weight. A matrix has one value throughout.</param>
/// <param name="Momentum">The running gradient.</param>
/// <param name="Variance">Adam's running squared gradient. Null selects Muon.</param>
/// <param name="Average">The running average of the weights, if one is kept.</param>
internal sealed record WeightBank(Tensor Values, Tensor Rates, Tensor Momentum, Tensor? Variance, Tensor? Average)
    : IDisposable
{
    public void Dispose() => Array.ForEach([Values, Rates, Momentum, Variance, Average], tensor => tensor?.Dispose());
}

/// <param name="Gradient">Before clipping.</param>
/// <param name="Step">Counted from 1 for these weights.</param>
/// <param name="Decay">The decoupled weight decay.</param>
internal sealed record WeightUpdate(WeightBank Bank, Tensor Gradient, long Step, double Rate, double Decay);

/// <summary>What all tensors of one step share.</summary>
/// <param name="Beta2">The memory of Adam's variance.</param>
/// <param name="MaxGradientNorm">All gradients together are scaled down to this length.</param>
/// <param name="AverageRate">How far the running average moves towards the new weights.</param>
internal sealed record UpdateRule(double Beta2, double MaxGradientNorm, double AverageRate)
{
    public const float Beta1 = 0.9f;
    public const float Epsilon = 1e-8f;
    public const float MuonMomentum = 0.95f;

    /// <summary>Each step X ← aX + X(bA + cA²), with A = XᵀX, pushes the singular values of X towards 1.</summary>
    public static readonly (float A, float B, float C)[] NewtonSchulz =
    [
        .. Enumerable.Repeat((3.4445f, -4.7750f, 2.0315f), 5),
    ];

    /// <summary>Gives an orthogonal update the typical size of Adam's, so that both share one rate.</summary>
    public static double MuonScale(long rows, long columns) => 0.2 * Math.Sqrt(Math.Max(rows, columns));
}
