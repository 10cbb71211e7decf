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

    [MethodImpl(Compiled.Alone)]
    protected override Tensor Forward(bool keep)
    {
        Tensor result = Fresh.Zeros(slotCount, GaussianShells.Count);
        Matrix sums = Matrix.Of(result);
        fixed (float* centres = shells.Centres)
        {
            T sharpness = T.All(-shells.Sharpness);
            for (int n = 0; n < _distances.Rows; n++)
            {
                float* sum = sums[slots?[n] ?? n];
                for (int k = 0; k < GaussianShells.Count; k += T.Count)
                {
                    T gaussian = Gaussian(T.All(_distances.Data[n]) - T.Load(centres + k), sharpness);
                    T.MultiplyAdd(T.All(_weights.Data[n]), gaussian, T.Load(sum + k)).Store(sum + k);
                }
            }
        }

        return result;
    }

    [MethodImpl(Compiled.Alone)]
    public override IEnumerable<Tensor?> Backward(Tensor gradient, Func<int, Tensor> sumOf)
    {
        Tensor dDistances = Fresh.Empty(distances.shape),
            dWeights = Fresh.Empty(weights.shape);
        Matrix dSums = Matrix.Of(gradient),
            ds = Matrix.Of(dDistances),
            dw = Matrix.Of(dWeights);
        fixed (float* centres = shells.Centres)
        {
            T sharpness = T.All(-shells.Sharpness);
            for (int n = 0; n < _distances.Rows; n++)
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

        return [distances.requires_grad ? dDistances : null, weights.requires_grad ? dWeights : null];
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
