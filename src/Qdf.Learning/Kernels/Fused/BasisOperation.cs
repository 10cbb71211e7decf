using System.Runtime.CompilerServices;
using Qdf.Learning.Fields;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>
/// F, with the functions of one element side by side in a vector. Each column of F depends on one ζ alone, so the
/// forward pass also sums dF/dζ, and the backward pass is one weighted sum without any exponential.
/// </summary>
internal sealed unsafe class BasisOperation<T>(
    ThreadTeam team,
    BufferPool pool,
    OrbitalBasis basis,
    IReadOnlyList<PointSet> sets,
    Tensor zeta,
    Tensor? mean
) : FusedOperation(team, pool)
    where T : struct, ILanes<T>
{
    private readonly int _highestPower = basis.Functions.Max(function => function.Q) - 1;
    private readonly float _inverseSquaredCutoff = (float)(1 / (basis.Cutoff * basis.Cutoff));
    private readonly Matrix _mean = mean is null ? default : Matrix.Of(mean);
    private Matrix _minusZeta,
        _power,
        _slopes;

    protected override Tensor Forward(bool keep)
    {
        int elements = basis.Starts.Length - 1,
            types = basis.Functions.Length;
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
        Tensor result = Fresh.Empty(starts[^1], types);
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

    [MethodImpl(Compiled.Alone)]
    private static void SumProducts(float* sums, Matrix a, Matrix b)
    {
        for (int p = 0; p < a.Rows; p++)
        {
            float* x = a[p],
                y = b[p];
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

    [MethodImpl(Compiled.Alone)]
    private void Evaluate(PointSet set, int firstRow, Matrix values)
    {
        using var scratch = new Workspace(Pool);
        (Matrix scale, Matrix meanSquare) = basis.NormalizedOnGrid ? Normalization(set, scratch) : default;
        Matrix result = values.Slice(firstRow, set.Count),
            slopes = _slopes.Exists ? _slopes.Slice(firstRow, set.Count) : default;
        (Matrix f, Matrix slope) = (Sums(result, scratch), slopes.Exists ? Sums(slopes, scratch) : default);
        (int[] starts, int[] atoms, int[] elements, float[] distances) = (
            set.Starts,
            set.Atoms,
            set.Elements,
            set.Distances
        );
        int width = _power.Stride;
        for (int p = 0; p < f.Rows; p++)
        {
            float* sums = f[p],
                slopeSums = slope[p];
            for (int n = starts[p], end = starts[p + 1]; n < end; n++)
            {
                int atom = atoms[n],
                    first = elements[atom] * width;
                float d = distances[n],
                    room = 1 - (d * d * _inverseSquaredCutoff);
                for (int k = 0; k < width; k += T.Count)
                {
                    T phi = Gaussian(first + k, d) * (scale.Exists ? T.Load(scale[atom] + k) : T.All(room * room));
                    (T.Load(sums + first + k) + phi).Store(sums + first + k);
                    if (slope.Exists)
                    {
                        T logSlope = (scale.Exists ? T.Load(meanSquare[atom] + k) : default) - T.All(d * d);
                        T.MultiplyAdd(phi, logSlope, T.Load(slopeSums + first + k)).Store(slopeSums + first + k);
                    }
                }
            }
        }

        Pack(f, result);
        Pack(slope, slopes);
        for (int p = 0; _mean.Exists && p < result.Rows; p++)
        {
            VectorMath<T>.Mix(result[p], 1, result[p], -1, _mean.Data, result.Columns);
        }
    }

    // Zeros with a padded run of columns for each element. If no run needs padding, they are the result itself.
    private Matrix Sums(Matrix result, Workspace scratch)
    {
        Matrix sums = result.Columns == _power.Length ? result : scratch.New(result.Rows, _power.Length);
        sums.Clear();
        return sums;
    }

    // For each function of each atom: 1 / |φ|, and the mean of D² under φ², which is d log(1 / |φ|) / dζ.
    [MethodImpl(Compiled.Alone)]
    private (Matrix Scale, Matrix MeanSquare) Normalization(PointSet set, Workspace scratch)
    {
        Matrix scale = scratch.Zeros(set.Elements.Length, _power.Columns),
            meanSquare = scratch.Zeros(set.Elements.Length, _power.Columns);
        for (int n = 0, end = set.Starts[set.GridCount]; n < end; n++)
        {
            int atom = set.Atoms[n];
            float d = set.Distances[n];
            for (int k = 0; k < scale.Stride; k += T.Count)
            {
                T phi = Gaussian((set.Elements[atom] * scale.Stride) + k, d);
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
    private T Gaussian(int column, float d)
    {
        T exponent = T.Load(_minusZeta.Data + column) * T.All(d * d);
        T phi = VectorMath<T>.Exp(exponent);
        phi -= T.WhereGreater(T.All(-30), exponent, phi);
        for (int power = 0; power < _highestPower; power++)
        {
            phi = T.MultiplyAdd(phi, T.WhereGreater(T.Load(_power.Data + column), T.All(power), T.All(d - 1)), phi);
        }

        return phi;
    }

    [MethodImpl(Compiled.Alone)]
    private void Pack(Matrix sums, Matrix result)
    {
        for (int p = 0; sums.Data != result.Data && p < sums.Rows; p++)
        {
            for (int e = 0; e < _power.Rows; e++)
            {
                int count = basis.Starts[e + 1] - basis.Starts[e];
                new ReadOnlySpan<float>(sums[p] + (e * _power.Stride), count).CopyTo(
                    new Span<float>(result[p] + basis.Starts[e], count)
                );
            }
        }
    }
}
