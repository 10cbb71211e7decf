using System.Runtime.CompilerServices;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>
/// Sums of <see cref="Lobe"/>s, with points side by side in a vector. The backward pass computes them again.
/// </summary>
internal sealed unsafe class LobesOperation<T>(
    ThreadTeam team,
    BufferPool pool,
    Tensor lobes,
    int[] starts,
    PointCloud points
) : FusedOperation(team, pool)
    where T : struct, ILanes<T>
{
    private const int Block = PointCloud.BlockSize;

    private readonly Matrix _lobes = Matrix.Of(lobes);

    protected override Tensor Forward(bool keep)
    {
        Tensor result = Fresh.Zeros(points.Count, 1);
        Matrix density = Matrix.Of(result);
        ForEachLobe((n, m) => Add(*(Lobe*)_lobes[n], m, density.Data));
        return result;
    }

    public override IEnumerable<Tensor?> Backward(Tensor gradient, Func<int, Tensor> sumOf)
    {
        Tensor result = Fresh.Empty(lobes.Sizes());
        Matrix slopes = Matrix.Of(result),
            upstream = Matrix.Of(gradient);
        ForEachLobe((n, m) => *(Lobe*)slopes[n] = Slopes(*(Lobe*)_lobes[n], m, upstream.Data));
        return [result];
    }

    private void ForEachLobe(Action<int, int> work) => Team.For(starts.Length - 1, m =>
        {
            for (int n = starts[m]; n < starts[m + 1]; n++)
            {
                work(n, m);
            }
        });

    [MethodImpl(Compiled.Alone)]
    private void Add(Lobe lobe, int molecule, float* density)
    {
        fixed (float* coordinates = points.Coordinates)
        {
            for (int block = points.BlockStarts[molecule]; block < points.BlockStarts[molecule + 1]; block++)
            {
                for (int p = lobe.Reaches(points.Spheres[block]) ? 0 : Block; p < Block; p += T.Count)
                {
                    var at = new Terms(lobe, coordinates + (3L * block * Block) + p);
                    float* sum = density + ((long)block * Block) + p;
                    T.MultiplyAdd(at.Square, at.Gaussian, T.Load(sum)).Store(sum);
                }
            }
        }
    }

    [MethodImpl(Compiled.Alone)]
    private Lobe Slopes(Lobe lobe, int molecule, float* upstream)
    {
        T ux = default,
            uy = default,
            uz = default,
            k = default,
            a = default,
            bx = default,
            by = default,
            bz = default;
        T xx = default,
            yy = default,
            zz = default,
            xy = default,
            xz = default,
            yz = default;
        fixed (float* coordinates = points.Coordinates)
        {
            for (int block = points.BlockStarts[molecule]; block < points.BlockStarts[molecule + 1]; block++)
            {
                for (int p = lobe.Reaches(points.Spheres[block]) ? 0 : Block; p < Block; p += T.Count)
                {
                    var at = new Terms(lobe, coordinates + (3L * block * Block) + p);
                    T g = at.Gaussian * T.Load(upstream + ((long)block * Block) + p);
                    T h = g * at.Hybrid,
                        px = g * at.Px,
                        py = g * at.Py,
                        pz = g * at.Pz,
                        q = g * at.Square;
                    a += h;
                    bx = T.MultiplyAdd(h, at.X, bx);
                    by = T.MultiplyAdd(h, at.Y, by);
                    bz = T.MultiplyAdd(h, at.Z, bz);
                    xx = T.MultiplyAdd(px, at.X, xx);
                    yy = T.MultiplyAdd(py, at.Y, yy);
                    zz = T.MultiplyAdd(pz, at.Z, zz);
                    xy = T.MultiplyAdd(px, at.Y, T.MultiplyAdd(py, at.X, xy));
                    xz = T.MultiplyAdd(px, at.Z, T.MultiplyAdd(pz, at.X, xz));
                    yz = T.MultiplyAdd(py, at.Z, T.MultiplyAdd(pz, at.Y, yz));

                    // Half of ∂ρ/∂u = (a + b·u) b + S Su − [(a + b·u)² + |Su|²] u.
                    T dx = Dot(lobe.Diagonal.X, lobe.Off.X, lobe.Off.Y, px, py, pz, (T.All(lobe.B.X) * h) - (q * at.X));
                    T dy = Dot(lobe.Off.X, lobe.Diagonal.Y, lobe.Off.Z, px, py, pz, (T.All(lobe.B.Y) * h) - (q * at.Y));
                    T dz = Dot(lobe.Off.Y, lobe.Off.Z, lobe.Diagonal.Z, px, py, pz, (T.All(lobe.B.Z) * h) - (q * at.Z));
                    ux += dx;
                    uy += dy;
                    uz += dz;
                    k = T.MultiplyAdd(dx, at.X, T.MultiplyAdd(dy, at.Y, T.MultiplyAdd(dz, at.Z, k)));
                }
            }
        }

        return new Lobe(
            -lobe.K * Twice(ux, uy, uz),
            2 * T.Sum(k) / lobe.K,
            2 * T.Sum(a),
            Twice(bx, by, bz),
            Twice(xx, yy, zz),
            Twice(xy, xz, yz)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static System.Numerics.Vector3 Twice(T x, T y, T z) =>
        2 * new System.Numerics.Vector3(T.Sum(x), T.Sum(y), T.Sum(z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Dot(float a, float b, float c, T x, T y, T z, T onto) =>
        T.MultiplyAdd(T.All(a), x, T.MultiplyAdd(T.All(b), y, T.MultiplyAdd(T.All(c), z, onto)));

    // u, the four orbitals without their Gaussian, the sum of their squares, and exp(−u²).
    private readonly struct Terms
    {
        public readonly T X,
            Y,
            Z,
            Hybrid,
            Px,
            Py,
            Pz,
            Square,
            Gaussian;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Terms(in Lobe lobe, float* point)
        {
            X = T.All(lobe.K) * (T.Load(point) - T.All(lobe.Centre.X));
            Y = T.All(lobe.K) * (T.Load(point + Block) - T.All(lobe.Centre.Y));
            Z = T.All(lobe.K) * (T.Load(point + (2 * Block)) - T.All(lobe.Centre.Z));
            Hybrid = Dot(lobe.B.X, lobe.B.Y, lobe.B.Z, X, Y, Z, T.All(lobe.A));
            Px = Dot(lobe.Diagonal.X, lobe.Off.X, lobe.Off.Y, X, Y, Z, default);
            Py = Dot(lobe.Off.X, lobe.Diagonal.Y, lobe.Off.Z, X, Y, Z, default);
            Pz = Dot(lobe.Off.Y, lobe.Off.Z, lobe.Diagonal.Z, X, Y, Z, default);
            Square = T.MultiplyAdd(Hybrid, Hybrid, T.MultiplyAdd(Px, Px, T.MultiplyAdd(Py, Py, Pz * Pz)));

            // Zero beyond the reach, so that a result does not depend on the block and no product is subnormal.
            T squared = T.MultiplyAdd(X, X, T.MultiplyAdd(Y, Y, Z * Z));
            Gaussian = T.WhereGreater(T.All(Lobe.Reach * Lobe.Reach), squared, VectorMath<T>.Exp(default(T) - squared));
        }
    }
}
