using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Tests.Models;
using Qdf.Learning.Tests.Runs;

namespace Qdf.Learning.Tests.Forces;

/// <summary>Labels from a pair potential, whose minima are known, and models trained on them.</summary>
internal static class Morse
{
    public const double Bond = 0.96,
        Span = 1.52,
        Neighbours = 2.5;

    private static readonly Lazy<QdfModel> WaterModel = new(() => Tiny.Train(Request(("Epochs", 30)), Waters(100)));

    public static QdfModel Water => WaterModel.Value;

    public static Learning.Runs.RunRequest Request(params (string Name, object? Value)[] settings) =>
        Tiny.Only(
            null,
            [("Dimension", 24), ("Channels", 8), ("Rounds", 2), ("Threads", 1), ("Device", "cpu"), .. settings]
        );

    public static QdfMolecule[] Waters(int count, int seed = 0)
    {
        var random = new Random(seed);
        QdfMolecule water = Small.Molecule("water", (8, 0, 0, 0), (1, 0.96, 0, 0), (1, -0.24, 0.93, 0));
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(n => Labelled(water.Moved(x => x + Shake(random, 0.09)) with { Id = $"w{n:D3}" })),
        ];
    }

    /// <summary>Face-centred cubic, with one atom in a triclinic cell.</summary>
    public static QdfMolecule Crystal(double distance)
    {
        double h = distance / Math.Sqrt(2);
        return Small.Molecule("crystal", (29, 0, 0, 0)) with
        {
            Cell = new QdfCell(new(0, h, h), new(h, 0, h), new(h, h, 0), true, true, true),
        };
    }

    public static QdfPoint Shake(Random random, double size) =>
        2 * size * new QdfPoint(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);

    /// <summary>By brute force over the nearest cells, so that it shares no neighbour search with the model.</summary>
    public static QdfMolecule Labelled(QdfMolecule molecule)
    {
        int[] steps = [-1, 0, 1];
        QdfPoint[] shifts = molecule.Cell is { } cell
            ? [.. from a in steps from b in steps from c in steps select (a * cell.A) + (b * cell.B) + (c * cell.C)]
            : [default];
        (double energy, QdfPoint[] forces, double[] virial) = (
            -2.0 * molecule.AtomCount,
            new QdfPoint[molecule.AtomCount],
            new double[9]
        );
        foreach (
            var ((i, first), second, shift) in from own in molecule.Atoms.Index()
            from other in molecule.Atoms
            from to in shifts
            select (own, other, to)
        )
        {
            QdfPoint r = second.Position + shift - first.Position;
            double d = Math.Sqrt(r.Dot(r));
            (double depth, double length) = (first.AtomicNumber + second.AtomicNumber) switch
            {
                2 => (1.5, Span),
                9 => (5, Bond),
                _ => (0.3, Neighbours),
            };
            if (d is > 0 and < 3.05)
            {
                double decay = Math.Exp(-1.8 * (d - length)),
                    slope = 3.6 * depth * (1 - decay) * decay / d;
                energy += depth * (1 - decay) * (1 - decay) / 2;
                forces[i] += slope * r;
                double[] x = [r.X, r.Y, r.Z];
                virial = [.. virial.Select((sum, n) => sum + (slope * x[n / 3] * x[n % 3] / 2))];
            }
        }

        return molecule.WithLabel("Energy", energy, "eV") with
        {
            Forces = [.. forces],
            Stress = molecule.Cell is null ? null : [.. virial.Select(sum => sum / molecule.Cell.Volume)],
            EnergyLabel = "Energy",
        };
    }

    public static SurfacePoint[] At(this QdfModel model, params QdfMolecule[] molecules)
    {
        using var predictor = new Predictor(model, "cpu", 1);
        return new EnergySurface(model, predictor, new RecordingReporter(), default).At(molecules)!;
    }

    public static void AssertClose(IEnumerable<QdfPoint> expected, IEnumerable<QdfPoint> actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => a.DistanceTo(b) <= tolerance);
}
