using Qdf.Learning.Kernels;
using static TorchSharp.torch;

namespace Qdf.Learning.Models.Recipes;

/// <summary>
/// Each value's smooth error. With a ConformerWeight, also its distance from the mean error of its run.
/// </summary>
internal static class ValueError
{
    // A step shifts the energy of every atom a little. In large molecules that gives all errors of a batch one sign,
    // and hides what tells them apart. So the error that they have in common counts this much only.
    private const double CommonShare = 0.1;

    /// <param name="errors">[molecules, targets]</param>
    public static Tensor Of(Tensor errors, TrainingBatch batch, Architecture architecture)
    {
        double softness = architecture.ForceTarget is null ? Loss.Softness : DerivativeError.Softness;
        Tensor Size(Tensor x) =>
            (x.square() + (softness * softness)).sqrt().sum() / (batch.Whole.Molecules * architecture.Targets.Count);
        if (architecture.Settings.ConformerWeight == 0)
        {
            return Size(errors);
        }

        int[] runs = batch.Runs;
        float[] sameRun = [.. from a in runs from b in runs select a == b ? 1f : 0];
        Tensor together = sameRun.ToTensor(errors.device, runs.Length, runs.Length);
        Tensor means = together.mm(errors) / together.sum(1, keepdim: true);

        float[] atoms =
        [
            .. from field in batch.Molecules.Fields
            from target in architecture.Targets
            select target.GrowsWithSize ? field.Molecule.AtomCount : 1f,
        ];
        Tensor sizes = atoms.ToTensor(errors.device, errors.shape);
        Tensor common = sizes * errors.sum(0, keepdim: true) / sizes.sum(0, keepdim: true);
        return (CommonShare * Size(errors))
            + ((1 - CommonShare) * Size(errors - common))
            + (architecture.Settings.ConformerWeight * Size(errors - means));
    }
}
