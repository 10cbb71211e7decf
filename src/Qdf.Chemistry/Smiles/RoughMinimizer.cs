using System.Numerics;

namespace Qdf.Chemistry.Smiles;

/// <summary>L-BFGS with a backtracking line search.</summary>
internal static class RoughMinimizer
{
    private const int Memory = 6;
    private const float LongestMove = 1;

    /// <summary>
    /// Moves the atoms downhill until no force exceeds <paramref name="tolerance"/>, and returns the energy.
    /// </summary>
    public static double Minimize(
        RoughField field,
        Vector4[] x,
        int steps,
        float tolerance,
        CancellationToken cancellation
    )
    {
        Vector4[] New() => new Vector4[x.Length];
        Vector4[] gradient = New(),
            trial = New(),
            trialGradient = New(),
            direction = New();
        var history = new List<(Vector4[] Move, Vector4[] Change, float Curvature)>();
        (Vector4[] Move, Vector4[] Change) spare = (New(), New());
        double energy = field.Evaluate(x, gradient);
        for (int step = 0; step < steps && Longest(gradient) > tolerance; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            Uphill(gradient, history, direction);
            float length = Math.Min(1, LongestMove / Longest(direction));
            double reached = double.NaN;
            for (int halvings = 0; halvings < 12 && !(reached < energy); halvings++, length /= 2)
            {
                Combine(trial, x, -length, direction);
                reached = field.Evaluate(trial, trialGradient);
            }

            if (!(reached < energy))
            {
                break;
            }

            Combine(spare.Move, trial, -1, x);
            Combine(spare.Change, trialGradient, -1, gradient);
            if (Dot(spare.Move, spare.Change) is > 1e-9f and float curvature)
            {
                history.Add((spare.Move, spare.Change, curvature));
                spare = history.Count > Memory ? (history[0].Move, history[0].Change) : (New(), New());
                history.RemoveRange(0, Math.Max(0, history.Count - Memory));
            }

            trial.CopyTo(x, 0);
            (gradient, trialGradient, energy) = (trialGradient, gradient, reached);
        }

        return energy;
    }

    private static void Uphill(
        Vector4[] gradient,
        List<(Vector4[] Move, Vector4[] Change, float Curvature)> history,
        Vector4[] direction
    )
    {
        gradient.CopyTo(direction, 0);
        Span<float> weights = stackalloc float[Memory];
        for (int i = history.Count - 1; i >= 0; i--)
        {
            weights[i] = Dot(history[i].Move, direction) / history[i].Curvature;
            Combine(direction, direction, -weights[i], history[i].Change);
        }

        float scale = history is [.., var last] ? last.Curvature / Dot(last.Change, last.Change) : 1e-3f;
        Combine(direction, direction, scale - 1, direction);
        for (int i = 0; i < history.Count; i++)
        {
            Combine(
                direction,
                direction,
                weights[i] - (Dot(history[i].Change, direction) / history[i].Curvature),
                history[i].Move
            );
        }
    }

    private static void Combine(Vector4[] result, Vector4[] a, float factor, Vector4[] b)
    {
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = a[i] + (factor * b[i]);
        }
    }

    private static float Dot(Vector4[] a, Vector4[] b)
    {
        Vector4 sum = default;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return Vector4.Sum(sum);
    }

    private static float Longest(Vector4[] vectors) => MathF.Sqrt(vectors.Max(vector => vector.LengthSquared()));
}
