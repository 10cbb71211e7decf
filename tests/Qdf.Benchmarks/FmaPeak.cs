using System.Diagnostics;
using System.Runtime.CompilerServices;
using Qdf.Learning;
using Qdf.Learning.Kernels;
using Qdf.Learning.Kernels.Fused;

namespace Qdf.Benchmarks;

/// <summary>The machine's limit: independent multiply-adds on registers, with no memory traffic.</summary>
internal static class FmaPeak
{
    private const int Repeats = 20_000_000;
    private const int Chains = 12;

    /// <summary>GFLOP/s, the best of several tries.</summary>
    public static double Measure(int threads)
    {
        using var team = new ThreadTeam(threads);
        Func<float, float> loop = FusedKernels.VectorBits switch
        {
            512 => Loop<Lanes512>,
            256 => Loop<Lanes256>,
            _ => Loop<Lanes128>,
        };
        return Enumerable
            .Range(0, 15)
            .Max(_ =>
            {
                var clock = Stopwatch.StartNew();
                team.For(threads, _ => loop(0.5f));
                return 2.0
                    * Chains
                    * Repeats
                    * (FusedKernels.VectorBits / 32)
                    * threads
                    / clock.Elapsed.TotalSeconds
                    / 1e9;
            });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe float Loop<T>(float start)
        where T : struct, ILanes<T>
    {
        T x = T.All(start),
            a = x + x,
            b = a + x,
            c = b + x,
            d = c + x,
            e = d + x,
            f = e + x,
            g = f + x,
            h = g + x,
            i = h + x,
            j = i + x,
            k = j + x,
            l = k + x;
        for (int n = 0; n < Repeats; n++)
        {
            (a, b, c, d) = (
                T.MultiplyAdd(x, x, a),
                T.MultiplyAdd(x, x, b),
                T.MultiplyAdd(x, x, c),
                T.MultiplyAdd(x, x, d)
            );
            (e, f, g, h) = (
                T.MultiplyAdd(x, x, e),
                T.MultiplyAdd(x, x, f),
                T.MultiplyAdd(x, x, g),
                T.MultiplyAdd(x, x, h)
            );
            (i, j, k, l) = (
                T.MultiplyAdd(x, x, i),
                T.MultiplyAdd(x, x, j),
                T.MultiplyAdd(x, x, k),
                T.MultiplyAdd(x, x, l)
            );
        }

        float* lanes = stackalloc float[T.Count];
        (a + b + c + d + e + f + g + h + i + j + k + l).Store(lanes);
        return lanes[0];
    }
}
