using Qdf.Learning.Kernels.Gpu.Code;
using static TorchSharp.torch;

namespace Qdf.Learning.Kernels.Gpu;

/// <summary>One launch for a bank of Adam's, and one on each side of libtorch's matrix products for Muon's.</summary>
internal static class GpuOptimizer
{
    public static void Update(IReadOnlyList<WeightUpdate> updates, UpdateRule rule, Launcher gpu)
    {
        using var scope = NewDisposeScope();
        using var noGradient = no_grad();
        Floats excess = gpu.Floats(TensorOptimizer.Excess(updates, rule));
        foreach ((WeightBank bank, Tensor unclipped, long step, double rate, double decay) in updates)
        {
            var gradient = new Clipped(gpu.Floats(unclipped.Packed()), excess);
            long count = bank.Values.NumberOfElements;
            Move MoveBy(double factor) =>
                new(
                    gpu.Floats(bank.Values),
                    gpu.Floats(bank.Rates),
                    gpu.Floats(bank.Average),
                    Step: (float)(rate * factor),
                    Shrink: (float)(1 - (rate * decay)),
                    (float)rule.AverageRate,
                    (float)(1 - rule.AverageRate)
                );

            if (bank.Variance is null)
            {
                Tensor direction = empty_like(bank.Values);
                var momentum = new Moment(gpu.Floats(bank.Momentum), UpdateRule.MuonMomentum, Rate: 1);
                gpu.Launch(new NesterovKernel(gradient, momentum, gpu.Floats(direction)), count);
                double factor = TensorOptimizer.Orthogonalize(direction);
                gpu.Launch(new MoveKernel(MoveBy(factor), gpu.Floats(direction)), count);
            }
            else
            {
                // Both corrections for the start from zero go into the step's size.
                double root = Math.Sqrt(1 - Math.Pow(rule.Beta2, step));
                var adam = new AdamKernel(
                    gradient,
                    new Moment(gpu.Floats(bank.Momentum), UpdateRule.Beta1, 1 - UpdateRule.Beta1),
                    new Moment(gpu.Floats(bank.Variance), (float)rule.Beta2, (float)(1 - rule.Beta2)),
                    MoveBy(root / (1 - Math.Pow(UpdateRule.Beta1, step))),
                    (float)(root * UpdateRule.Epsilon)
                );
                gpu.Launch(adam, count);
            }
        }
    }
}
