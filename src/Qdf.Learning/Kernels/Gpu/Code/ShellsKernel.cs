namespace Qdf.Learning.Kernels.Gpu.Code;

/// <summary>Gaussians of weighted distances, with evenly spaced centres. Each distance has a row of sums.</summary>
internal readonly record struct ShellRows(
    Floats Distances,
    Floats Weights,
    Indices Slots,
    int Count,
    float First,
    float Spacing,
    float Sharpness
)
{
    public float Offset(int row, int shell) => Distances[row] - (First + (shell * Spacing));

    public float Gaussian(float offset) => MathF.Exp(-Sharpness * offset * offset);

    public long Place(int row, int shell) => ((long)Slots[row] * Count) + shell;
}

/// <param name="Sums">Zeros, where there are slots.</param>
internal readonly record struct ShellsKernel(ShellRows Shells, Floats Sums) : IGpuKernel
{
    public void Run(int row, int lane, int lanes)
    {
        for (int shell = lane; shell < Shells.Count; shell += lanes)
        {
            float value = Shells.Weights[row] * Shells.Gaussian(Shells.Offset(row, shell));
            if (Shells.Slots.Exists)
            {
                Floats.AddShared(ref Sums[Shells.Place(row, shell)], value);
            }
            else
            {
                Sums[Shells.Place(row, shell)] = value;
            }
        }
    }
}

/// <summary>With one lane a distance. It computes the Gaussians again, so none is kept.</summary>
internal readonly record struct ShellSlopesKernel(ShellRows Shells, Floats Gradient, Floats ByDistance, Floats ByWeight)
    : IGpuKernel
{
    public void Run(int row, int lane, int lanes)
    {
        float value = 0,
            slope = 0;
        for (int shell = 0; shell < Shells.Count; shell++)
        {
            float offset = Shells.Offset(row, shell);
            float part = Shells.Gaussian(offset) * Gradient[Shells.Place(row, shell)];
            value += part;
            slope += part * offset;
        }

        ByWeight[row] = value;
        ByDistance[row] = -2 * Shells.Sharpness * Shells.Weights[row] * slope;
    }
}
