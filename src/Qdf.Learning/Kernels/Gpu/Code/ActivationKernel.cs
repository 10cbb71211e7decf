namespace Qdf.Learning.Kernels.Gpu.Code;

/// <summary>The units of a layer before their activation: z = Wx + b.</summary>
/// <param name="Kinds">For each row, which bias it takes. Without them there is one.</param>
internal readonly record struct Units(Floats Product, Floats Bias, Indices Kinds, int Width, Activation Activation)
{
    public static float Sigmoid(float z) => 1 / (1 + MathF.Exp(-z));

    public float At(int row, int unit) =>
        Product[((long)row * Width) + unit] + (Bias.Exists ? Bias[(Kinds.Exists ? Kinds[row] * Width : 0) + unit] : 0);
}

/// <summary>All of a layer that follows its matrix product. Y may be the product's own memory.</summary>
internal readonly record struct ActivationKernel(Units Z, Floats X, Floats Y, float ResidualScale) : IGpuKernel
{
    public void Run(int row, int lane, int lanes)
    {
        for (int unit = lane; unit < Z.Width; unit += lanes)
        {
            long place = ((long)row * Z.Width) + unit;
            float z = Z.At(row, unit);
            Y[place] =
                Z.Activation == Activation.None ? z
                : Z.Activation == Activation.Relu ? (z < 0 ? 0 : z)
                : Z.Activation == Activation.Silu ? z * Units.Sigmoid(z)
                : ResidualScale * (X[place] + (z * Units.Sigmoid(z)));
        }
    }
}

/// <summary>Replaces the product by the gradient in z, for any activation but None.</summary>
internal readonly record struct ActivationSlopeKernel(Units Z, Floats Gradient, float Scale) : IGpuKernel
{
    public void Run(int row, int lane, int lanes)
    {
        for (int unit = lane; unit < Z.Width; unit += lanes)
        {
            long place = ((long)row * Z.Width) + unit;
            float z = Z.At(row, unit),
                s = Units.Sigmoid(z);
            float slope = Z.Activation == Activation.Relu ? (z > 0 ? 1f : 0f) : s * (1 + (z * (1 - s)));
            Z.Product[place] = Scale * slope * Gradient[place];
        }
    }
}
