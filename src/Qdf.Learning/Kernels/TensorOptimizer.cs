using static TorchSharp.torch;

namespace Qdf.Learning.Kernels;

/// <summary>Clipping, Adam or Muon, weight decay and the running average, in plain tensor operations.</summary>
internal static class TensorOptimizer
{
    public static void Update(IReadOnlyList<WeightUpdate> updates, UpdateRule rule)
    {
        using var scope = NewDisposeScope();
        using var noGradient = no_grad();
        Tensor? excess = Excess(updates, rule);
        foreach ((WeightBank bank, Tensor unclipped, long step, double rate, double decay) in updates)
        {
            Tensor gradient = excess is null ? unclipped : unclipped / excess;
            (Tensor direction, double factor) = bank.Variance is null
                ? Muon(bank, gradient)
                : Adam(bank, gradient, step, rule.Beta2);
            if (decay > 0)
            {
                bank.Values.mul_(1 - (rate * decay));
            }

            bank.Values.addcmul_(direction, bank.Rates, -rate * factor);
            bank.Average?.mul_(1 - rule.AverageRate).add_(bank.Values, rule.AverageRate);
        }
    }

    /// <summary>What all gradients are divided by, if they are clipped.</summary>
    public static Tensor? Excess(IReadOnlyList<WeightUpdate> updates, UpdateRule rule) =>
        double.IsFinite(rule.MaxGradientNorm)
            ? (stack(updates.Select(update => update.Gradient.norm())).norm() / rule.MaxGradientNorm).clamp_min(1)
            : null;

    /// <summary>In place: each matrix of the stack, times the returned factor, comes near an orthogonal one.</summary>
    public static double Orthogonalize(Tensor x)
    {
        x.div_(linalg.vector_norm(x, 2, [1, 2], keepdim: true) + UpdateRule.Epsilon);

        // X is factor × x, which saves a call in each step. TorchSharp 0.107's baddbmm confuses its arguments.
        double factor = 1;
        foreach ((float a, float b, float c) in UpdateRule.NewtonSchulz)
        {
            Tensor gram = x.transpose(1, 2).bmm(x);
            x.add_(x.bmm(gram.add_(gram.bmm(gram), c / b * factor * factor)), b / a * factor * factor);
            factor *= a;
        }

        return factor;
    }

    // Both corrections for the start from zero go into the factor.
    private static (Tensor Direction, double Factor) Adam(WeightBank bank, Tensor gradient, long step, double beta2)
    {
        bank.Momentum.mul_(UpdateRule.Beta1).add_(gradient, 1 - UpdateRule.Beta1);
        bank.Variance!.mul_(beta2).addcmul_(gradient, gradient, 1 - beta2);
        double root = Math.Sqrt(1 - Math.Pow(beta2, step));
        return (
            bank.Momentum / bank.Variance.sqrt().add_(root * UpdateRule.Epsilon),
            root / (1 - Math.Pow(UpdateRule.Beta1, step))
        );
    }

    private static (Tensor Direction, double Factor) Muon(WeightBank bank, Tensor gradient)
    {
        bank.Momentum.mul_(UpdateRule.MuonMomentum).add_(gradient);
        Tensor x = gradient.add(bank.Momentum, UpdateRule.MuonMomentum);
        return (x, Orthogonalize(x));
    }
}
