using Qdf.Chemistry;
using static TorchSharp.torch;

namespace Qdf.Learning.Models.Recipes;

/// <summary>The share of each molecule's electrons that the model misplaces, on other points in every step.</summary>
internal static class DensityLoss
{
    private const int Points = 1024;

    public static Loss Loss { get; } = new([Loss.Density], (network, batch, sum) =>
    {
        Random random = Randomness.For(network.Architecture.Settings.Seed, Randomness.Purpose.Probes, batch.Step);
        DensityPoint[] Draw(QdfDensity known)
        {
            int count = Math.Min(known.PointCount, Points), first = random.Next(known.PointCount);
            int toEnd = Math.Min(count, known.PointCount - first);
            return [.. known.Read(first, toEnd), .. known.Read(0, count - toEnd)];
        }

        Tensor error = network.Forward(batch.Molecules).Density!.Value.Errors(Draw).sum() / batch.Whole.Molecules;
        sum.Report(Loss.Density, error);
        sum.Add(error, full_like(error, network.Architecture.Settings.DensityWeight));
    });
}
