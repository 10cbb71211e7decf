namespace Qdf.Chemistry;

internal static class Hashing
{
    /// <summary>
    /// SplitMix64's finaliser: neighbouring inputs give unrelated outputs, the same in every process.
    /// </summary>
    public static ulong Mix(ulong x)
    {
        x += 0x9E3779B97F4A7C15;
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }
}
