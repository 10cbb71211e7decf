using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using static TorchSharp.torch;

namespace Qdf.Learning.Models.Recipes;

/// <summary>The smooth error of the atomic charges that are known, and the strain of all.</summary>
internal static class ChargeError
{
    // In e. Below it an error counts by its square.
    private const double Softness = 0.002;

    // Below 1, so that it never outweighs a label.
    private const double StrainWeight = 0.5;

    /// <summary>Summed over the molecules that count.</summary>
    public static Tensor Of((Tensor Values, Lazy<Tensor> Strain) charges, Batch batch, Func<QdfMolecule, bool> counts)
    {
        float[] labels = new float[batch.AtomStarts[^1]],
            known = new float[labels.Length],
            counted = new float[batch.Count];
        foreach ((int m, MoleculeField field) in batch.Fields.Index().Where(entry => counts(entry.Item.Molecule)))
        {
            counted[m] = 1;
            foreach ((int atom, double charge) in (ChargeLabel.Of(field.Molecule) ?? []).Index())
            {
                (labels[batch.AtomStarts[m] + atom], known[batch.AtomStarts[m] + atom]) = ((float)charge, 1);
            }
        }

        Tensor Column(float[] values) => values.ToTensor(charges.Values.device, values.Length, 1);
        Tensor errors = ((charges.Values - Column(labels)).square() + (Softness * Softness)).sqrt();
        return (Column(known) * errors).sum() + (StrainWeight * (Column(counted) * charges.Strain.Value).sum());
    }
}
