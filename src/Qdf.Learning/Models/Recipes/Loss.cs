using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Models.Recipes;

/// <summary>
/// Molecules of one step, with their labels on the network's scale and, if a loss needs them, their probes.
/// </summary>
internal sealed record TrainingBatch(Batch Molecules, float[] Labels, Batch? Probes)
{
    public long Step { get; init; }

    public Packet Packet { get; init; } = new([]);

    /// <summary>
    /// For each molecule, a number that it shares with the structures that it is to be compared with.
    /// </summary>
    public int[] Runs { get; init; } = [];

    /// <summary>The size of the whole step, where threads take a part each.</summary>
    public (int Molecules, int Atoms) Whole { get; init; } = (Molecules.Count, Molecules.AtomStarts[^1]);
}

/// <summary>One term that training makes small. It reads nothing back from the device.</summary>
/// <param name="Names">Of the values that it reports, which are their keys in a checkpoint.</param>
/// <param name="Differentiate">Adds its values and its gradient to the sum.</param>
internal sealed record Loss(string[] Names, Action<Network, TrainingBatch, GradientSum> Differentiate)
{
    public const string Energy = "energy";
    public const string Potential = "potential";
    public const string Force = "force";
    public const string Density = "density";

    /// <summary>In units of the target's scale. Below it the smooth error is quadratic.</summary>
    public const double Softness = 0.03;

    public static Loss SquaredError { get; } = Mean(Energy, (network, batch) => Error(network, batch).square().mean());

    public static Loss SmoothError { get; } =
        Mean(Energy, (network, batch) => (Error(network, batch).square() + (Softness * Softness)).sqrt().mean());

    public bool NeedsProbes { get; init; }

    /// <summary>
    /// The Hohenberg-Kohn constraint of a <see cref="FieldNetwork"/>, or nothing if it is switched off.
    /// </summary>
    public static Loss[] HohenbergKohn(QdfSettings settings)
    {
        Loss loss = Mean(
            Potential,
            (network, batch) => ((FieldNetwork)network).PotentialLoss(batch.Probes!),
            settings.HkWeight
        );
        return settings.HkWeight > 0 ? [loss with { NeedsProbes = true }] : [];
    }

    // A mean over a whole step, which one backward pass differentiates.
    private static Loss Mean(string name, Func<Network, TrainingBatch, Tensor> of, double weight = 1) =>
        new([name], (network, batch, sum) =>
        {
            Tensor value = of(network, batch);
            sum.Report(name, value);
            sum.Add(value, full_like(value, weight));
        });

    private static Tensor Error(Network network, TrainingBatch batch)
    {
        Tensor values = network.Forward(batch.Molecules).Values;
        return values - batch.Labels.ToTensor(values.device, values.shape);
    }
}
