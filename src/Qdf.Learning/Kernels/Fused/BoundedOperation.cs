using System.Runtime.CompilerServices;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>y = gx for each row, with g = 1 / √(1 + c x·x). Its gradient is g dy − c g³ (x·dy) x.</summary>
internal sealed unsafe class BoundedOperation<T>(ThreadTeam team, BufferPool pool, Tensor input)
    : FusedOperation(team, pool)
    where T : struct, ILanes<T>
{
    private readonly Matrix _x = Matrix.Of(input);
    private readonly float _c = 1f / input.size(1);

    protected override Tensor Forward(bool keep)
    {
        Tensor result = Fresh.Empty(input.Sizes());
        Matrix y = Matrix.Of(result);
        Team.ForRows(_x.Rows, _x.Columns, (first, end) => Values(y, first, end));
        return result;
    }

    public override IEnumerable<Tensor?> Backward(Tensor gradient, Func<int, Tensor> sumOf)
    {
        Tensor result = Fresh.Empty(input.Sizes());
        (Matrix dy, Matrix dx) = (Matrix.Of(gradient), Matrix.Of(result));
        Team.ForRows(_x.Rows, _x.Columns, (first, end) => Slopes(dy, dx, first, end));
        return [result];
    }

    [MethodImpl(Compiled.Alone)]
    private void Values(Matrix y, int first, int end)
    {
        for (int row = first; row < end; row++)
        {
            VectorMath<T>.Mix(y[row], Gain(_x[row]), _x[row], 0, _x[row], _x.Columns);
        }
    }

    [MethodImpl(Compiled.Alone)]
    private void Slopes(Matrix dy, Matrix dx, int first, int end)
    {
        for (int row = first; row < end; row++)
        {
            float g = Gain(_x[row]);
            VectorMath<T>.Mix(dx[row], g, dy[row], -_c * g * g * g * Dot(_x[row], dy[row]), _x[row], _x.Columns);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Gain(float* x) => 1 / MathF.Sqrt(1 + (_c * Dot(x, x)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Dot(float* a, float* b)
    {
        T sums = default;
        int k = 0;
        for (; k + T.Count <= _x.Columns; k += T.Count)
        {
            sums.AddProduct(T.Load(a + k), T.Load(b + k));
        }

        float sum = T.Sum(sums);
        for (; k < _x.Columns; k++)
        {
            sum += a[k] * b[k];
        }

        return sum;
    }
}
