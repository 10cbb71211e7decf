using System.Runtime.CompilerServices;

namespace Qdf.Learning.Kernels.Fused;

internal static class Compiled
{
    /// <summary>
    /// For a hot loop. Inlined into its caller, it would use up the JIT's budget, and its own small helpers would stay
    /// calls.
    /// </summary>
    public const MethodImplOptions Alone = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
