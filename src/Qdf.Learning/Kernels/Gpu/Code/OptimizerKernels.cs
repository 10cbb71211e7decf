namespace Qdf.Learning.Kernels.Gpu.Code;

/// <param name="Excess">One number that divides all gradients, or none.</param>
internal readonly record struct Clipped(Floats Gradient, Floats Excess)
{
    public float this[int weight] => Excess.Exists ? Gradient[weight] / Excess[0] : Gradient[weight];
}

/// <summary>Decays a weight, moves it against a direction, and moves its running average after it.</summary>
internal readonly record struct Move(
    Floats Values,
    Floats Rates,
    Floats Average,
    float Step,
    float Shrink,
    float AverageRate,
    float AverageMemory
)
{
    public void Apply(int weight, float direction)
    {
        float value = (Shrink * Values[weight]) - (Step * Rates[weight] * direction);
        Values[weight] = value;
        if (Average.Exists)
        {
            Average[weight] = (AverageMemory * Average[weight]) + (AverageRate * value);
        }
    }
}

/// <summary>A running mean, which keeps Memory of itself and takes Rate of the next number.</summary>
internal readonly record struct Moment(Floats Values, float Memory, float Rate)
{
    public float Add(int weight, float next) => Values[weight] = (Memory * Values[weight]) + (Rate * next);
}

/// <summary>A whole step of Adam. Here and below, a row is a weight.</summary>
internal readonly record struct AdamKernel(Clipped Gradient, Moment Momentum, Moment Variance, Move Move, float Epsilon)
    : IGpuKernel
{
    public void Run(int row, int lane, int lanes)
    {
        float g = Gradient[row];
        Move.Apply(row, Momentum.Add(row, g) / (MathF.Sqrt(Variance.Add(row, g * g)) + Epsilon));
    }
}

/// <summary>Muon's step up to the matrix that it makes orthogonal.</summary>
internal readonly record struct NesterovKernel(Clipped Gradient, Moment Momentum, Floats Direction) : IGpuKernel
{
    public void Run(int row, int lane, int lanes)
    {
        float g = Gradient[row];
        Direction[row] = g + (Momentum.Memory * Momentum.Add(row, g));
    }
}

/// <summary>The rest of Muon's step.</summary>
internal readonly record struct MoveKernel(Move Move, Floats Direction) : IGpuKernel
{
    public void Run(int row, int lane, int lanes) => Move.Apply(row, Direction[row]);
}
