using System.Runtime.CompilerServices;

namespace Qdf.Learning.Kernels.Fused;

/// <summary>
/// Clipping, Adam or Muon, weight decay and the running average, with one thread for each matrix or run of weights.
/// </summary>
internal static unsafe class FusedOptimizer<T>
    where T : struct, ILanes<T>
{
    private const int LongestRun = 1 << 15;

    public static void Update(IReadOnlyList<WeightUpdate> updates, UpdateRule rule, ThreadTeam team, BufferPool pool)
    {
        // The longest jobs go first, so that the threads finish together.
        Views[] views =
        [
            .. updates
                .SelectMany(Views.Of)
                .OrderBy(view => view.Variance.Exists)
                .ThenByDescending(view => view.Value.Length),
        ];
        float clip = double.IsFinite(rule.MaxGradientNorm)
            ? (float)
                Math.Min(
                    1,
                    rule.MaxGradientNorm
                        / (
                            Math.Sqrt(
                                views.Sum(view => VectorMath<T>.SumOfSquares(view.Gradient.Data, view.Gradient.Length))
                            ) + 1e-6
                        )
                )
            : 1;
        team.For(views.Length, n =>
        {
            Views view = views[n];
            if (view.Variance.Exists)
            {
                Adam(view, clip, (float)rule.Beta2);
            }
            else
            {
                Muon(view, clip, pool);
            }

            VectorMath<T>.Mix(
                view.Average.Data,
                (float)rule.AverageRate,
                view.Value.Data,
                (float)(1 - rule.AverageRate),
                view.Average.Data,
                view.Average.Length
            );
        });
    }

    [MethodImpl(Compiled.Alone)]
    private static void Adam(Views view, float clip, float beta2)
    {
        const float Beta1 = UpdateRule.Beta1;
        float rate = (float)(view.Update.Rate / (1 - Math.Pow(Beta1, view.Update.Step)));
        float correction = (float)(1 / (1 - Math.Pow(beta2, view.Update.Step))),
            shrink = view.Shrink;
        float* w = view.Value.Data,
            g = view.Gradient.Data,
            m = view.Momentum.Data,
            v = view.Variance.Data,
            own = view.Rates.Data;

        // A weight behind a dead ReLU gets no gradient; this keeps its decaying moments out of the slow subnormal
        // range.
        const float Floor = 1e-30f;
        int i = 0,
            length = view.Value.Length;
        for (; i + T.Count <= length; i += T.Count)
        {
            T gradient = T.Load(g + i) * T.All(clip);
            T momentum = T.MultiplyAdd(
                T.All(Beta1),
                T.Load(m + i),
                T.MultiplyAdd(T.All(1 - Beta1), gradient, T.All(Floor))
            );
            T variance = T.MultiplyAdd(
                T.All(beta2),
                T.Load(v + i),
                T.MultiplyAdd(T.All(1 - beta2) * gradient, gradient, T.All(Floor))
            );
            momentum.Store(m + i);
            variance.Store(v + i);
            T step = momentum / (T.Sqrt(variance * T.All(correction)) + T.All(UpdateRule.Epsilon));
            T.MultiplyAdd(T.All(-rate) * T.Load(own + i), step, T.All(shrink) * T.Load(w + i)).Store(w + i);
        }

        for (; i < length; i++)
        {
            float gradient = g[i] * clip;
            m[i] = (Beta1 * m[i]) + ((1 - Beta1) * gradient) + Floor;
            v[i] = (beta2 * v[i]) + ((1 - beta2) * gradient * gradient) + Floor;
            w[i] = (shrink * w[i]) - (rate * own[i] * m[i] / (MathF.Sqrt(v[i] * correction) + UpdateRule.Epsilon));
        }
    }

    [MethodImpl(Compiled.Alone)]
    private static void Muon(Views view, float clip, BufferPool pool)
    {
        using var workspace = new Workspace(pool);
        int rows = view.Value.Rows,
            columns = view.Value.Columns;
        Matrix x = workspace.Zeros(rows, columns);
        VectorMath<T>.Mix(
            view.Momentum.Data,
            clip,
            view.Gradient.Data,
            UpdateRule.MuonMomentum,
            view.Momentum.Data,
            view.Momentum.Length
        );
        for (int r = 0; r < rows; r++)
        {
            VectorMath<T>.Mix(x[r], clip, view.Gradient[r], UpdateRule.MuonMomentum, view.Momentum[r], columns);
        }

        VectorMath<T>.Mix(
            x.Data,
            (float)(1 / (Math.Sqrt(VectorMath<T>.SumOfSquares(x.Data, x.Length)) + UpdateRule.Epsilon)),
            x.Data,
            0,
            x.Data,
            x.Length
        );
        x = NewtonSchulz<T>.Orthogonalize(x, workspace);
        float step = (float)(view.Update.Rate * view.Rates.Data[0]);
        for (int r = 0; r < rows; r++)
        {
            VectorMath<T>.Mix(view.Value[r], -step, x[r], view.Shrink, view.Value[r], columns);
        }
    }

    // Tensors are only touched on the calling thread; the team sees their memory.
    private sealed record Views(
        WeightUpdate Update,
        Matrix Value,
        Matrix Rates,
        Matrix Gradient,
        Matrix Momentum,
        Matrix Variance,
        Matrix Average
    )
    {
        public float Shrink => (float)(1 - (Update.Rate * Update.Decay));

        public static IEnumerable<Views> Of(WeightUpdate update)
        {
            WeightBank bank = update.Bank;
            Matrix[] whole = Array.ConvertAll(
                [bank.Values, bank.Rates, update.Gradient, bank.Momentum, bank.Variance, bank.Average],
                tensor => tensor is null ? default : Matrix.Of(tensor)
            );
            int length = whole[0].Length,
                size = bank.Variance is null ? length / (int)bank.Values.size(0) : LongestRun;
            return Enumerable
                .Range(0, (length + size - 1) / size)
                .Select(n =>
                {
                    int count = Math.Min(size, length - (n * size)),
                        columns = bank.Variance is null ? whole[0].Columns : count;
                    Matrix Part(int k) =>
                        whole[k].Exists
                            ? new Matrix(whole[k].Data + (n * size), count / columns, columns, columns)
                            : default;
                    return new Views(update, Part(0), Part(1), Part(2), Part(3), Part(4), Part(5));
                });
        }
    }
}
