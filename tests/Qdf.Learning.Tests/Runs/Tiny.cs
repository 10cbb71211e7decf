using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Runs;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;

namespace Qdf.Learning.Tests.Runs;

/// <summary>Made-up triatomics and models small enough to train in milliseconds.</summary>
internal static class Tiny
{
    public static QdfMolecule[] Molecules(int count = 30) =>
        [.. Enumerable.Range(0, count).Select(index => Molecule(index, index % 2 == 0 ? 8 : 6))];

    public static QdfMolecule Molecule(int index, int centre = 8)
    {
        double bond = 0.9 + (index / 128.0);
        return new QdfMolecule($"m{index:D3}", [new(centre, 0, 0, 0), new(1, bond, 0, 0), new(1, -0.25, 0.9, 0)])
        {
            Properties = Labels(("Energy", -centre + (bond * bond))),
            Units = Labels(("Energy", "eV")),
            Source = new SourceLocation("tiny.xyz", (5 * index) + 1),
        };
    }

    public static Dictionary<string, T> Labels<T>(params (string Name, T Value)[] labels) =>
        labels.ToDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>Six steps an epoch on the default molecules.</summary>
    public static RunRequest Request(string? path = null, params (string Name, object? Value)[] settings) =>
        Only(
            path,
            [
                ("Dimension", 8),
                ("HkDimension", 4),
                ("Epochs", 4),
                ("BatchSize", 4),
                ("Threads", 1),
                ("Device", "cpu"),
                .. settings,
            ]
        );

    public static RunRequest Only(string? path, params (string Name, object? Value)[] settings) =>
        new([.. settings.Select(given => SettingCatalog.Value(given.Name, given.Value))]) { Path = path };

    public static QdfModel Train(
        RunRequest request,
        IEnumerable<QdfMolecule>? molecules = null,
        IReporter? reporter = null
    )
    {
        using TrainingRun run = TrainingRun.Open(request, reporter ?? new RecordingReporter());
        return run.Train(molecules ?? Molecules(), CancellationToken.None);
    }

    public static byte[] Bytes(QdfModel model)
    {
        using var stream = new MemoryStream();
        ModelFile.Write(model, stream);
        return stream.ToArray();
    }

    /// <summary>The same weights bit for bit, reached by the same learning curve.</summary>
    public static void AssertSame(QdfModel expected, QdfModel actual)
    {
        Assert.Equal(expected.Weights.Keys.Order(), actual.Weights.Keys.Order());
        Assert.All(expected.Weights, weight =>
            Assert.Equal(
                weight.Value.Values.Select(BitConverter.SingleToInt32Bits),
                actual.Weights[weight.Key].Values.Select(BitConverter.SingleToInt32Bits)
            )
        );
        Assert.Equal(
            expected.History.Select(epoch => (epoch.EnergyLoss, epoch.ValidationScore)),
            actual.History.Select(epoch => (epoch.EnergyLoss, epoch.ValidationScore))
        );
        Assert.Equal(expected.Metrics.ToArray(), actual.Metrics.ToArray());
    }

    public static string AssertFails(string errorId, Action action)
    {
        var problem = Assert.Throws<QdfException>(action);
        Assert.True(problem.ErrorId == errorId, $"{problem.ErrorId}: {problem.Message}");
        return problem.Message;
    }
}
