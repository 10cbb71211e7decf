namespace Qdf.Learning.Kernels.Gpu.Code;

/// <summary>
/// With g = 1 / √(1 + mean x²): gx for each row, or with a gradient dy, g dy − g³ mean(x dy) x. Each lane takes the
/// means itself, from numbers that the lanes read together.
/// </summary>
internal readonly record struct BoundedKernel(Floats X, Floats Gradient, Floats Result, int Width) : IGpuKernel
{
    public void Run(int row, int lane, int lanes)
    {
        long first = (long)row * Width;
        float g = 1 / MathF.Sqrt(1 + Mean(X, first));
        float ofX = Gradient.Exists ? -g * g * g * Mean(Gradient, first) : g;
        for (long place = first + lane; place < first + Width; place += lanes)
        {
            Result[place] = (ofX * X[place]) + (Gradient.Exists ? g * Gradient[place] : 0);
        }
    }

    private float Mean(Floats timesX, long first)
    {
        float sum = 0;
        for (long place = first; place < first + Width; place++)
        {
            sum += X[place] * timesX[place];
        }

        return sum / Width;
    }
}
