namespace Qdf.Learning.Kernels;

internal enum Activation
{
    None,
    Relu,
    Silu,

    /// <summary>y = 0.7 (x + SiLU(Wx + b)).</summary>
    ResidualSilu,
}
