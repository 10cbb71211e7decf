using System.Runtime.CompilerServices;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>Sums of products along links, with no row gathered or kept. Links share rows, so one thread does them all.</summary>
internal sealed unsafe class ProductsOperation<T>(
    ThreadTeam team, BufferPool pool, SparseProducts products, Tensor x, Tensor? y, Tensor? factors, Tensor? onto)
    : FusedOperation(team, pool)
    where T : struct, ILanes<T>
{
    private readonly Matrix _x = Matrix.Of(x), _y = View(y), _factors = View(factors);

    // Columns, with -1 for what a term leaves out.
    private readonly (int To, int X, int Y, int Factor)[] _terms = Array.ConvertAll(
        products.Terms,
        term => (term.To * products.Channels, term.X * products.Channels, (term.Y * products.Channels) ?? -1, term.Factor ?? -1));

    protected override Tensor Forward(bool keep)
    {
        Tensor result = empty(products.Rows, products.Blocks * products.Channels);
        Matrix sums = Matrix.Of(result);
        if (onto is null)
        {
            sums.Clear();
        }
        else
        {
            sums.CopyFrom(Matrix.Of(onto));
        }

        Sum(sums);
        return result;
    }

    protected override IEnumerable<Tensor?> Backward(Tensor gradient)
    {
        Tensor? dx = Zeros(x), dy = Zeros(y), dFactors = Zeros(factors);
        Differentiate(Matrix.Of(gradient), View(dx), View(dy), View(dFactors));
        (Tensor? Input, Tensor? Gradient)[] all = [(x, dx), (y, dy), (factors, dFactors), (onto, gradient)];
        return all.Where(entry => entry.Input is not null).Select(entry => entry.Gradient);
    }

    private static Matrix View(Tensor? tensor) => tensor is null ? default : Matrix.Of(tensor);

    private static Tensor? Zeros(Tensor? input) => input is { requires_grad: true } ? zeros_like(input) : null;

    /// <summary>sum += factor × a × b, where a null b stands for ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(float* sum, float factor, float* a, float* b, int count)
    {
        T wide = T.All(factor);
        int k = 0;
        for (; k + T.Count <= count; k += T.Count)
        {
            T.MultiplyAdd(b == null ? wide : wide * T.Load(b + k), T.Load(a + k), T.Load(sum + k)).Store(sum + k);
        }

        for (; k < count; k++)
        {
            sum[k] += factor * a[k] * (b == null ? 1 : b[k]);
        }
    }

    /// <summary>Σ g × a × b, where a null b stands for ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Dot(float* g, float* a, float* b, int count)
    {
        T sums = default;
        int k = 0;
        for (; k + T.Count <= count; k += T.Count)
        {
            sums = T.MultiplyAdd(b == null ? T.Load(g + k) : T.Load(g + k) * T.Load(b + k), T.Load(a + k), sums);
        }

        float sum = T.Sum(sums);
        for (; k < count; k++)
        {
            sum += g[k] * a[k] * (b == null ? 1 : b[k]);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sum(Matrix sums)
    {
        (int[]? to, int[]? xRows, int[]? yRows, int channels) = (products.To, products.X, products.Y, products.Channels);
        for (int n = 0, links = products.Links; n < links; n++)
        {
            float* sum = sums[to?[n] ?? n], a = _x[xRows?[n] ?? n], b = _y[yRows?[n] ?? n], f = _factors[n];
            foreach (var term in _terms)
            {
                Add(sum + term.To, term.Factor < 0 ? 1 : f[term.Factor], a + term.X, term.Y < 0 ? null : b + term.Y, channels);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Differentiate(Matrix dSums, Matrix dx, Matrix dy, Matrix dFactors)
    {
        (int[]? to, int[]? xRows, int[]? yRows, int channels) = (products.To, products.X, products.Y, products.Channels);
        for (int n = 0, links = products.Links; n < links; n++)
        {
            int xRow = xRows?[n] ?? n, yRow = yRows?[n] ?? n;
            float* dSum =
                dSums[to?[n] ?? n], xs = _x[xRow], ys = _y[yRow], f = _factors[n], dxs = dx[xRow], dys = dy[yRow], df = dFactors[n];
            foreach (var term in _terms)
            {
                float* g = dSum + term.To, a = xs + term.X, b = term.Y < 0 ? null : ys + term.Y;
                float factor = term.Factor < 0 ? 1 : f[term.Factor];
                if (dxs != null)
                {
                    Add(dxs + term.X, factor, g, b, channels);
                }

                if (dys != null && b != null)
                {
                    Add(dys + term.Y, factor, g, a, channels);
                }

                if (df != null && term.Factor >= 0)
                {
                    df[term.Factor] += Dot(g, a, b, channels);
                }
            }
        }
    }
}
