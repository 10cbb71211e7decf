using Qdf.Chemistry;
using static TorchSharp.torch;

namespace Qdf.Learning.Models.Recipes;

/// <summary>
/// The share of each molecule's electrons that the model misplaces, and their dipole, on other points in every step.
/// </summary>
internal static class DensityLoss
{
    private const int Points = 1024;

    // In Å⁻¹. A few electrons that are all misplaced in one direction hardly count as a share, but spoil the dipole.
    private const double MomentWeight = 0.4;

    public static Loss Loss { get; } = new([Loss.Density], (network, batch, sum) =>
        {
            Random random = Randomness.For(network.Architecture.Settings.Seed, Randomness.Purpose.Probes, batch.Step);
            DensityPoint[] Draw(QdfDensity known)
            {
                int count = Math.Min(known.PointCount, Points),
                    first = random.Next(known.PointCount);
                int toEnd = Math.Min(count, known.PointCount - first);
                return [.. known.Read(first, toEnd), .. known.Read(0, count - toEnd)];
            }

            (Tensor shares, Tensor moments) = network.Forward(batch.Molecules).Density!.Value.Errors(Draw);
            sum.Report(Loss.Density, shares.sum() / batch.Whole.Molecules);
            Tensor errors = shares + (MomentWeight * (moments.square().sum(1, keepdim: true) + 1e-10).sqrt());
            sum.Add(errors, full_like(errors, network.Architecture.Settings.DensityWeight / batch.Whole.Molecules));
        });
}
