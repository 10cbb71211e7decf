using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Models.Recipes;

/// <summary>The molecules of one step, with their labels on the network's scale and, if a loss needs them, their probes.</summary>
internal sealed record TrainingBatch(Batch Molecules, float[] Labels, Batch? Probes);

/// <summary>One term that training makes small. It reads nothing back from the device.</summary>
/// <param name="Name">Its key in a checkpoint.</param>
internal sealed record Loss(string Name, Func<Network, TrainingBatch, Tensor> Of)
{
    public const string Energy = "energy";
    public const string Potential = "potential";

    // In units of the target's scale. Below it the smooth error is quadratic.
    private const double Softness = 0.03;

    public static Loss SquaredError { get; } = new(Energy, (network, batch) => Error(network, batch).square().mean());

    public static Loss SmoothError { get; } =
        new(Energy, (network, batch) => (Error(network, batch).square() + (Softness * Softness)).sqrt().mean());

    public double Weight { get; init; } = 1;

    public bool NeedsProbes { get; init; }

    /// <summary>The Hohenberg-Kohn constraint of a <see cref="FieldNetwork"/>, or nothing if it is switched off.</summary>
    public static Loss[] HohenbergKohn(QdfSettings settings)
    {
        var loss = new Loss(Potential, (network, batch) => ((FieldNetwork)network).PotentialLoss(batch.Probes!));
        return settings.HkWeight > 0 ? [loss with { Weight = settings.HkWeight, NeedsProbes = true }] : [];
    }

    private static Tensor Error(Network network, TrainingBatch batch)
    {
        Tensor values = network.Forward(batch.Molecules).Values;
        return values - batch.Labels.ToTensor(values.device, values.shape);
    }
}
