using System.Runtime.CompilerServices;

namespace Qdf.Learning.Kernels.Fused;

internal static unsafe class VectorMath<T>
    where T : struct, ILanes<T>
{
    /// <summary>exp(x) to about 2e-7 of its value. It saturates at exp(±60), far from slow subnormal numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exp(T x)
    {
        // Adding 1.5 × 2²³ rounds to an integer n, and leaves n + 127, the exponent of 2ⁿ, in the lowest bits.
        T magic = T.All(12582912f + 127);
        x = T.Clamp(x, T.All(-60), T.All(60));
        T shifted = T.MultiplyAdd(x, T.All(1.44269504f), magic);
        T r = T.MultiplyAdd(shifted - magic, T.All(-0.693147181f), x);

        // The polynomial of degree 5 with the smallest relative error for |r| ≤ ln(2) / 2.
        T series = T.MultiplyAdd(r, T.All(0.00829030667f), T.All(0.0418979749f));
        series = T.MultiplyAdd(r, series, T.All(0.166676372f));
        series = T.MultiplyAdd(r, series, T.All(0.499991506f));
        series = T.MultiplyAdd(r, series, T.All(0.999999702f));
        return T.MultiplyAdd(r, series, T.All(1)) * T.ShiftIntoExponent(shifted);
    }

    /// <summary>result = a x + b y, for any length. The result may be x or y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Mix(float* result, float a, float* x, float b, float* y, int length)
    {
        T wideA = T.All(a),
            wideB = T.All(b);
        int i = 0;
        for (; i + T.Count <= length; i += T.Count)
        {
            T.MultiplyAdd(wideA, T.Load(x + i), wideB * T.Load(y + i)).Store(result + i);
        }

        for (; i < length; i++)
        {
            result[i] = (a * x[i]) + (b * y[i]);
        }
    }

    [MethodImpl(Compiled.Alone)]
    public static double SumOfSquares(float* x, int length)
    {
        T sums = default;
        int i = 0;
        for (; i + T.Count <= length; i += T.Count)
        {
            sums = T.MultiplyAdd(T.Load(x + i), T.Load(x + i), sums);
        }

        float* lanes = stackalloc float[T.Count];
        sums.Store(lanes);
        double total = 0;
        for (int lane = 0; lane < T.Count; lane++)
        {
            total += lanes[lane];
        }

        for (; i < length; i++)
        {
            total += x[i] * x[i];
        }

        return total;
    }
}
