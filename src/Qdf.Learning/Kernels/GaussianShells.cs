namespace Qdf.Learning.Kernels;

/// <summary>Sixteen Gaussians exp(-(s - μ)² / 2σ²) of a distance s, with evenly spaced centres μ.</summary>
/// <param name="Overlap">σ over the spacing.</param>
internal sealed record GaussianShells(double First, double Last, double Overlap)
{
    public const int Count = 16;

    public float[] Centres { get; } =
    [.. Enumerable.Range(0, Count).Select(k => (float)(First + (k * (Last - First) / (Count - 1))))];

    /// <summary>1 / 2σ².</summary>
    public float Sharpness { get; } = (float)(0.5 / Math.Pow(Overlap * (Last - First) / (Count - 1), 2));
}
