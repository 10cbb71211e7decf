using System.Runtime.CompilerServices;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>
/// Gaussian shells, side by side in a vector. The backward pass computes them again, which is faster than keeping them.
/// </summary>
internal sealed unsafe class ShellsOperation<T>(
    ThreadTeam team,
    BufferPool pool,
    GaussianShells shells,
    Tensor distances,
    Tensor weights,
    int[]? slots,
    int slotCount
) : FusedOperation(team, pool)
    where T : struct, ILanes<T>
{
    private readonly Matrix _distances = Matrix.Of(distances),
        _weights = Matrix.Of(weights);

    protected override Tensor Forward(bool keep)
    {
        Tensor result = Fresh.Zeros(slotCount, GaussianShells.Count);
        int shares = Team.Shares(_distances.Rows, GaussianShells.Count);
        var sums = new SharedSums<T>(Matrix.Of(result), shares, Pool);
        Team.ForShares(shares, _distances.Rows, (share, first, end) =>
            Values(sums.For(share, slots, first, end), first, end)
        );
        sums.AddUp(Team);
        return result;
    }

    public override IEnumerable<Tensor?> Backward(Tensor gradient, Func<int, Tensor> sumOf)
    {
        Tensor dDistances = Fresh.Empty(distances.Sizes()),
            dWeights = Fresh.Empty(weights.Sizes());
        (Matrix dSums, Matrix ds, Matrix dw) = (Matrix.Of(gradient), Matrix.Of(dDistances), Matrix.Of(dWeights));
        Team.ForRows(_distances.Rows, GaussianShells.Count, (first, end) => Slopes(dSums, ds, dw, first, end));
        return [distances.requires_grad ? dDistances : null, weights.requires_grad ? dWeights : null];
    }

    [MethodImpl(Compiled.Alone)]
    private void Values(Matrix sums, int first, int end)
    {
        fixed (float* centres = shells.Centres)
        {
            T sharpness = T.All(-shells.Sharpness);
            for (int n = first; n < end; n++)
            {
                float* sum = sums[slots?[n] ?? n];
                for (int k = 0; k < GaussianShells.Count; k += T.Count)
                {
                    T gaussian = Gaussian(T.All(_distances.Data[n]) - T.Load(centres + k), sharpness);
                    T.MultiplyAdd(T.All(_weights.Data[n]), gaussian, T.Load(sum + k)).Store(sum + k);
                }
            }
        }
    }

    [MethodImpl(Compiled.Alone)]
    private void Slopes(Matrix dSums, Matrix ds, Matrix dw, int first, int end)
    {
        fixed (float* centres = shells.Centres)
        {
            T sharpness = T.All(-shells.Sharpness);
            for (int n = first; n < end; n++)
            {
                float* dSum = dSums[slots?[n] ?? n];
                T value = default,
                    slope = default;
                for (int k = 0; k < GaussianShells.Count; k += T.Count)
                {
                    T offset = T.All(_distances.Data[n]) - T.Load(centres + k);
                    T part = Gaussian(offset, sharpness) * T.Load(dSum + k);
                    (value, slope) = (value + part, T.MultiplyAdd(part, offset, slope));
                }

                dw.Data[n] = T.Sum(value);
                ds.Data[n] = -2 * shells.Sharpness * _weights.Data[n] * T.Sum(slope);
            }
        }
    }

    // Tails below exp(-30) become zero, so that their products are not subnormal.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Gaussian(T offset, T minusSharpness)
    {
        T exponent = minusSharpness * offset * offset;
        T value = VectorMath<T>.Exp(exponent);
        return value - T.WhereGreater(T.All(-30), exponent, value);
    }
}
