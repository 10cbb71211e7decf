using Qdf.Chemistry;
using static Qdf.Chemistry.Hashing;

namespace Qdf.Learning.Models;

/// <summary>
/// Every random choice has its own generator, derived from the seed, so a resumed run needs no generator state.
/// </summary>
internal static class Randomness
{
    public enum Purpose
    {
        Weights,
        Order,
        Probes,
        Noise,
        Calibration,
        Job,
    }

    // System.Random gives correlated sequences for neighbouring seeds.
    public static Random For(int seed, Purpose purpose, long index = 0) =>
        new((int)(Mix(Mix(((ulong)seed << 8) | (byte)purpose) + (ulong)index) >> 33));

    public static double NextNormal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    public static QdfPoint NextNormalPoint(this Random random) =>
        new(random.NextNormal(), random.NextNormal(), random.NextNormal());
}
