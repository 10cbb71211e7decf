using System.Collections.Immutable;

namespace Qdf.Chemistry.Densities;

/// <summary>A density as a file has it.</summary>
/// <param name="Position">Of each point, in Å.</param>
/// <param name="Volume">That each point stands for, in Bohr³.</param>
internal sealed record RawDensity(float[] Values, Func<int, QdfPoint> Position, Func<int, double> Volume)
{
    /// <summary>The nuclear charge that the file gives each atom, which may be that of a pseudopotential.</summary>
    public IReadOnlyList<double> Charges { get; init; } = [];

    public int MostPoints { get; init; } = int.MaxValue;
}

/// <summary>Draws the points that training sees.</summary>
internal static class DensitySampler
{
    /// <summary>
    /// In random order. Where there are too many, a point is the likelier to stay the more electrons it holds, and then
    /// stands for those left out, so that integrals are right on average.
    /// </summary>
    public static DensityPoint[] Draw(RawDensity raw, ImmutableArray<QdfAtom> atoms)
    {
        int count = raw.Values.Length;
        float[] importance =
        [
            .. raw.Values.Select((value, n) => (float)raw.Volume(n) * (MathF.Pow(Math.Abs(value), 0.8f) + 2e-4f)),
        ];

        // No chance is above 1, so the rate that keeps the wanted number takes a few tries to find.
        double rate = count <= raw.MostPoints ? double.PositiveInfinity : 1;
        for (int tries = 0; tries < 8 && double.IsFinite(rate); tries++)
        {
            rate *= raw.MostPoints / importance.Sum(each => Math.Min(1, rate * each));
        }

        (var random, var points) = (new Random(0), new List<DensityPoint>());
        for (int n = 0; n < count; n++)
        {
            double chance = Math.Min(1, rate * importance[n]);
            if (random.NextDouble() < chance)
            {
                (double x, double y, double z) = raw.Position(n) - atoms[0].Position;
                points.Add(
                    new DensityPoint((float)x, (float)y, (float)z, (float)(raw.Volume(n) / chance), raw.Values[n])
                );
            }
        }

        DensityPoint[] shuffled = [.. points];
        random.Shuffle(shuffled);
        return shuffled;
    }
}
