using System.Runtime.CompilerServices;
using Qdf.Learning.Fields;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>
/// F, with the functions of one element side by side in a vector. Each column of F depends on one ζ alone, so the forward
/// pass also sums dF/dζ, and the backward pass is one weighted sum without any exponential.
/// </summary>
internal sealed unsafe class BasisOperation<T>(ThreadTeam team, BufferPool pool, OrbitalBasis basis, IReadOnlyList<PointSet> sets, Tensor zeta)
    : FusedOperation(team, pool)
    where T : struct, ILanes<T>
{
    private readonly int _highestPower = basis.Functions.Max(function => function.Q) - 1;
    private readonly float _inverseSquaredCutoff = (float)(1 / (basis.Cutoff * basis.Cutoff));
    private Matrix _minusZeta, _power, _slopes;

    protected override Tensor Forward(bool keep)
    {
        int elements = basis.Starts.Length - 1, types = basis.Functions.Length;
        _minusZeta = Kept.Zeros(elements, basis.Widest);
        _power = Kept.Zeros(elements, basis.Widest);
        float* exponents = Matrix.Of(zeta).Data;
        for (int e = 0; e < elements; e++)
        {
            for (int type = basis.Starts[e]; type < basis.Starts[e + 1]; type++)
            {
                _minusZeta[e][type - basis.Starts[e]] = -exponents[type];
                _power[e][type - basis.Starts[e]] = basis.Functions[type].Q - 1;
            }
        }

        int[] starts = Offsets.Of(sets, set => set.Count);
        Tensor result = empty(starts[^1], types);
        Matrix values = Matrix.Of(result);
        _slopes = keep ? Kept.New(starts[^1], types) : default;
        Team.For(sets.Count, s => Evaluate(sets[s], starts[s], values));
        return result;
    }

    public override IEnumerable<Tensor?> Backward(Tensor gradient, Func<int, Tensor> sumOf)
    {
        Tensor result = zeros_like(zeta);
        SumProducts(Matrix.Of(result).Data, Matrix.Of(gradient), _slopes);
        return [result];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SumProducts(float* sums, Matrix a, Matrix b)
    {
        for (int p = 0; p < a.Rows; p++)
        {
            float* x = a[p], y = b[p];
            int k = 0;
            for (; k + T.Count <= a.Columns; k += T.Count)
            {
                T.MultiplyAdd(T.Load(x + k), T.Load(y + k), T.Load(sums + k)).Store(sums + k);
            }

            for (; k < a.Columns; k++)
            {
                sums[k] += x[k] * y[k];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Evaluate(PointSet set, int firstRow, Matrix values)
    {
        using var scratch = new Workspace(Pool);
        (Matrix scale, Matrix meanSquare) = basis.NormalizedOnGrid ? Normalization(set, scratch) : default;
        Matrix f = scratch.New(_power.Rows, _power.Columns), slope = scratch.New(_power.Rows, _power.Columns);
        for (int p = 0; p < set.Count; p++)
        {
            f.Clear();
            slope.Clear();
            for (int n = set.Starts[p], end = set.Starts[p + 1]; n < end; n++)
            {
                int atom = set.Atoms[n], e = set.Elements[atom];
                float d = set.Distances[n], room = 1 - (d * d * _inverseSquaredCutoff);
                for (int k = 0; k < f.Stride; k += T.Count)
                {
                    T phi = Gaussian(e, k, d) * (scale.Exists ? T.Load(scale[atom] + k) : T.All(room * room));
                    T logSlope = (scale.Exists ? T.Load(meanSquare[atom] + k) : default) - T.All(d * d);
                    (T.Load(f[e] + k) + phi).Store(f[e] + k);
                    T.MultiplyAdd(phi, logSlope, T.Load(slope[e] + k)).Store(slope[e] + k);
                }
            }

            Pack(f, values[firstRow + p]);
            if (_slopes.Exists)
            {
                Pack(slope, _slopes[firstRow + p]);
            }
        }
    }

    // For each function of each atom: 1 / |φ|, and the mean of D² under φ², which is d log(1 / |φ|) / dζ.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Matrix Scale, Matrix MeanSquare) Normalization(PointSet set, Workspace scratch)
    {
        Matrix scale = scratch.Zeros(set.Elements.Length, _power.Columns), meanSquare = scratch.Zeros(set.Elements.Length, _power.Columns);
        for (int n = 0, end = set.Starts[set.GridCount]; n < end; n++)
        {
            int atom = set.Atoms[n];
            float d = set.Distances[n];
            for (int k = 0; k < scale.Stride; k += T.Count)
            {
                T phi = Gaussian(set.Elements[atom], k, d);
                T.MultiplyAdd(phi, phi, T.Load(scale[atom] + k)).Store(scale[atom] + k);
                T.MultiplyAdd(phi * phi, T.All(d * d), T.Load(meanSquare[atom] + k)).Store(meanSquare[atom] + k);
            }
        }

        for (int i = 0; i < scale.Length; i++)
        {
            float squaredLength = scale.Data[i] + 1e-24f;
            meanSquare.Data[i] /= squaredLength;
            scale.Data[i] = 1 / MathF.Sqrt(squaredLength);
        }

        return (scale, meanSquare);
    }

    // D^(q-1) exp(-ζD²). Tails below exp(-30) become zero, so that their products are not subnormal.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Gaussian(int element, int k, float d)
    {
        T exponent = T.Load(_minusZeta[element] + k) * T.All(d * d);
        T phi = VectorMath<T>.Exp(exponent);
        phi -= T.WhereGreater(T.All(-30), exponent, phi);
        for (int power = 0; power < _highestPower; power++)
        {
            phi = T.MultiplyAdd(phi, T.WhereGreater(T.Load(_power[element] + k), T.All(power), T.All(d - 1)), phi);
        }

        return phi;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Pack(Matrix byElement, float* row)
    {
        if (byElement.Length == basis.Functions.Length)
        {
            new ReadOnlySpan<float>(byElement.Data, byElement.Length).CopyTo(new Span<float>(row, byElement.Length));
            return;
        }

        for (int e = 0; e < byElement.Rows; e++)
        {
            int count = basis.Starts[e + 1] - basis.Starts[e];
            new ReadOnlySpan<float>(byElement[e], count).CopyTo(new Span<float>(row + basis.Starts[e], count));
        }
    }
}
