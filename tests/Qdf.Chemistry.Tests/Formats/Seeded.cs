using CsCheck;

namespace Qdf.Chemistry.Tests.Formats;

internal static class Seeded
{
    /// <summary>CsCheck's own seed fixes only the first case, so each case gets one.</summary>
    public static void Check<T>(Gen<T> generator, int cases, Action<T> assert)
    {
        for (ulong i = 1; i <= (ulong)cases; i++)
        {
            generator.Sample(assert, seed: new PCG(1, i * 0x9E3779B97F4A7C15).ToString(), iter: 1, threads: 1);
        }
    }
}
