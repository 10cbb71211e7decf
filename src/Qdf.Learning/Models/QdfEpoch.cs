using System.Collections.Immutable;

namespace Qdf.Learning.Models;

/// <summary>One row of a learning curve.</summary>
/// <param name="Epoch">Counted from 1. The model that fine-tuning starts from is 0.</param>
/// <param name="Seconds">Training time up to the end of this epoch.</param>
/// <param name="LearningRate">The rate of the epoch's last step.</param>
/// <param name="EnergyLoss">The mean over the epoch's steps.</param>
/// <param name="PotentialLoss">The mean squared error of the Hohenberg-Kohn map; null when there is none.</param>
/// <param name="ValidationScore">
/// What picks the best epoch: the MAE of a single target, or the mean of several MAEs, each over its target's spread.
/// </param>
/// <param name="TargetMae">The validation MAE of each target, in its unit.</param>
public sealed record QdfEpoch(
    int Epoch,
    double Seconds,
    double LearningRate,
    double EnergyLoss,
    double? PotentialLoss,
    double ValidationScore,
    ImmutableArray<double> TargetMae
)
{
    /// <summary>
    /// The MAE of each target on up to 500 of the training molecules. Empty in files of version 1.
    /// </summary>
    public ImmutableArray<double> TrainingMae { get; init; } = [];

    /// <summary>
    /// The mean length of an atom's force error in the epoch's steps, over the typical force. Null without forces.
    /// </summary>
    public double? ForceLoss { get; init; }

    /// <summary>
    /// The validation MAE of force components, per Å. ForceWeight times this counts towards its target's share of the
    /// score.
    /// </summary>
    public double? ForceMae { get; init; }

    /// <summary>The validation MAE of atomic charges, in e. Null without them.</summary>
    public double? ChargeMae { get; init; }

    /// <summary>
    /// The mean share of the electrons that was misplaced in the epoch's steps. Null without densities.
    /// </summary>
    public double? DensityLoss { get; init; }

    /// <summary>The validation MAE of the first target.</summary>
    public double ValidationMae => TargetMae[0];
}
