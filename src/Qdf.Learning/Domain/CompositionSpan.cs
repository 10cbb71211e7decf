using Qdf.Chemistry;

namespace Qdf.Learning.Domain;

/// <summary>
/// The linear combinations of some formulas. Element terms fitted to those formulas hold there and nowhere else.
/// </summary>
internal sealed class CompositionSpan
{
    private readonly List<double[]> _orthonormal = [];

    public static double[] Counts(IEnumerable<KeyValuePair<string, int>> formula)
    {
        double[] counts = new double[Elements.Count + 1];
        foreach ((string element, int count) in formula)
        {
            counts[Elements.TryGetAtomicNumber(element, out int number) ? number : 0] += count;
        }

        return counts;
    }

    /// <summary>Whether it widened the span.</summary>
    public bool Add(double[] counts)
    {
        double[]? rest = Outside(counts);
        _orthonormal.AddRange(rest is null ? [] : [rest]);
        return rest is not null;
    }

    public bool Contains(double[] counts) => Outside(counts) is null;

    private static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    // Gram-Schmidt: the direction in which the counts leave the span, if they do.
    private double[]? Outside(double[] counts)
    {
        double[] rest = [.. counts];
        foreach (double[] axis in _orthonormal)
        {
            double along = Dot(rest, axis);
            for (int i = 0; i < rest.Length; i++)
            {
                rest[i] -= along * axis[i];
            }
        }

        double length = Math.Sqrt(Dot(rest, rest));
        return length > 1e-9 * Math.Sqrt(Dot(counts, counts)) ? Array.ConvertAll(rest, value => value / length) : null;
    }
}
