using System.Collections.Immutable;
using System.Numerics;
using System.Runtime.InteropServices;
using Qdf.Chemistry;

namespace Qdf.Learning.Models;

/// <summary>
/// A model's 90% intervals. Errors grow with the leverage h = xᵀ(XᵀX + λ)⁻¹x of a molecule's summed last layer x, where
/// the rows of X are those of the training molecules. Validation data gives the factor.
/// </summary>
/// <param name="Whitening">A lower triangular L with h = |Lx|².</param>
/// <param name="LargestAtoms">Of the training molecules.</param>
/// <param name="Factors">One for each target, in its unit.</param>
internal sealed record Calibration(WeightArray Whitening, int LargestAtoms, ImmutableArray<double> Factors)
{
    /// <summary>
    /// For labels of one conformer: what joins the interval where a SMILES left the conformer open. It is not stored.
    /// </summary>
    public double ConformerSpread { get; init; }

    /// <summary>Half of each target's interval.</summary>
    public double[] HalfWidths(float[] sums, QdfMolecule molecule, IReadOnlyList<QdfTarget> targets)
    {
        int atoms = molecule.AtomCount;
        double spread = molecule is { Smiles: not null, HasModelledGeometry: true } ? ConformerSpread : 0;

        // h grows with the square of the size. Far beyond the training sizes, errors can at worst add up.
        double leverage = Leverage(sums),
            growth = Math.Max(1, atoms / (2.0 * LargestAtoms));
        double[] widths = new double[targets.Count];
        for (int t = 0; t < widths.Length; t++)
        {
            double width = Factors[t] * leverage / (targets[t].GrowsWithSize ? growth : (double)atoms * atoms);
            widths[t] = double.Hypot(width, spread);
        }

        return widths;
    }

    private static float Dot(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        ReadOnlySpan<Vector<float>> wideA = MemoryMarshal.Cast<float, Vector<float>>(a),
            wideB = MemoryMarshal.Cast<float, Vector<float>>(b);
        Vector<float> sums = default;
        for (int i = 0; i < wideA.Length; i++)
        {
            sums += wideA[i] * wideB[i];
        }

        float sum = Vector.Sum(sums);
        for (int i = wideA.Length * Vector<float>.Count; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    // The 1 keeps an interval open where a layer of ReLUs gives only zeros.
    private double Leverage(float[] x)
    {
        double leverage = 1;
        for (int row = 0; row < x.Length; row++)
        {
            // A few of the zeros beyond the diagonal make whole vectors.
            double value = Dot(Whitening.Values.AsSpan(row * x.Length, Math.Min(x.Length, (row | 15) + 1)), x);
            leverage += value * value;
        }

        return leverage;
    }
}
