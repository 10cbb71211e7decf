using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Training;

/// <summary>The molecules of one step, with their labels on the network's scale and, if the constraint is on, its probes.</summary>
internal sealed record TrainingBatch(Batch Molecules, float[] Labels, Batch? Probes);

/// <summary>Losses and schedule. A step reads nothing back from the device.</summary>
internal abstract class Recipe
{
    public static Recipe For(QdfSettings settings, int stepsPerEpoch) =>
        settings.Preset == QdfPreset.Pair ? new PairRecipe(settings, stepsPerEpoch) : new PaperRecipe(settings, stepsPerEpoch);

    /// <summary>Fills in what the user left to us. Larger data sets take fewer passes, so that time grows slower than their size.</summary>
    public static QdfSettings Resolve(QdfSettings settings, int trainingMolecules) => settings with
    {
        Epochs = settings.Epochs ?? (int)Math.Clamp(10 * Math.Round(5 * Math.Pow(trainingMolecules / 12_000.0, -0.4)), 10, 300),
        BatchSize = settings.BatchSize ?? trainingMolecules switch { < 4000 => 16, < 50_000 => 32, _ => 64 },
        Threads = settings.Threads ?? Environment.ProcessorCount,
    };

    /// <summary>The rate of a step, counted from 0.</summary>
    public abstract double Rate(long step);

    /// <summary>Updates the weights, and returns the energy loss and any potential loss as it found them.</summary>
    public abstract Tensor[] Step(Network network, Optimizer optimizer, TrainingBatch batch, long step);

    protected static Tensor Error(Network network, TrainingBatch batch)
    {
        Tensor output = network.Output(batch.Molecules);
        return output - batch.Labels.ToTensor(output.device, output.shape);
    }

    /// <summary>The Hohenberg-Kohn term of the loss, or none.</summary>
    protected static (Func<Tensor> Loss, double Weight)[] Constraint(Network network, TrainingBatch batch) =>
        batch.Probes is null ? [] : [(() => ((FieldNetwork)network).PotentialLoss(batch.Probes), network.Architecture.Settings.HkWeight)];

    /// <summary>The paper's: Adam on the two mean squared errors in turn, with step decay.</summary>
    private sealed class PaperRecipe(QdfSettings settings, int stepsPerEpoch) : Recipe
    {
        private static readonly UpdateRule Adam = new(Beta2: 0.999, MaxGradientNorm: double.PositiveInfinity, AverageRate: 1);

        public override double Rate(long step) => settings.LearningRate * Math.Pow(settings.DecayFactor, step / stepsPerEpoch / settings.DecayEpochs);

        public override Tensor[] Step(Network network, Optimizer optimizer, TrainingBatch batch, long step)
        {
            Tensor[] energy = optimizer.Step(Rate(step), Adam, (() => Error(network, batch).square().mean(), 1));
            return [.. energy, .. Constraint(network, batch).SelectMany(potential => optimizer.Step(Rate(step), Adam, potential))];
        }
    }

    /// <summary>One step on a smooth absolute error plus the constraint, with warm-up, linear decay and averaged weights.</summary>
    private sealed class PairRecipe(QdfSettings settings, int stepsPerEpoch) : Recipe
    {
        // In units of the target's scale. Below it the loss is quadratic.
        private const double Softness = 0.03;

        private readonly double _steps = (double)settings.Epochs!.Value * stepsPerEpoch;

        public override double Rate(long step) =>
            settings.LearningRate * Math.Min(1, (step + 1) / Math.Min(200, 0.1 * _steps)) * Math.Min(1, (_steps - step) / (0.8 * _steps));

        public override Tensor[] Step(Network network, Optimizer optimizer, TrainingBatch batch, long step)
        {
            Tensor Energy() => (Error(network, batch).square() + (Softness * Softness)).sqrt().mean();

            // The average spans about the last twentieth of the steps so far.
            var rule = new UpdateRule(Beta2: 0.99, MaxGradientNorm: 10, AverageRate: Math.Min(1, 20.0 / (step + 1)));
            return optimizer.Step(Rate(step), rule, [(Energy, 1), .. Constraint(network, batch)]);
        }
    }
}
