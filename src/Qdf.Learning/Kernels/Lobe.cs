using System.Numerics;
using System.Runtime.InteropServices;

namespace Qdf.Learning.Kernels;

/// <summary>
/// One term of a density, ρ = [(a + b·u)² + |Su|²] exp(−u²) with u = k(r − centre): the squares of a hybrid and of
/// three p orbitals. It is never negative, and its integrals are closed. A row of a tensor has the same layout.
/// </summary>
/// <param name="Diagonal">Of the symmetric matrix S.</param>
/// <param name="Off">Its xy, xz and yz.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Lobe(Vector3 Centre, float K, float A, Vector3 B, Vector3 Diagonal, Vector3 Off)
{
    public const int Width = 14;

    /// <summary>The |u| beyond which a lobe counts as zero: exp(−u²) is below 10⁻⁸.</summary>
    public const float Reach = 4.3f;

    /// <summary>Which two axes meet in each of the six components of a symmetric matrix.</summary>
    public static readonly (int Row, int Column)[] Symmetric = [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)];

    /// <summary>The trace of bbᵀ + S².</summary>
    public float Trace => B.LengthSquared() + Diagonal.LengthSquared() + (2 * Off.LengthSquared());

    /// <summary>Whether it comes into a sphere, which is given as a centre and a radius.</summary>
    public bool Reaches(Vector4 sphere) => !(K * (Vector3.Distance(Centre, sphere.AsVector3()) - sphere.W) > Reach);
}
