using Qdf.Chemistry.Formats;

namespace Qdf.Chemistry.Datasets;

/// <summary>The data sets that are known by name.</summary>
public static class NamedDatasets
{
    public static IReadOnlyList<string> Names { get; } = ["qm9", "sample"];

    private static string SamplePath =>
        Path.Combine(Path.GetDirectoryName(typeof(NamedDatasets).Assembly.Location)!, "sample.extxyz.gz");

    public static IEnumerable<QdfMolecule> Read(string name, IReporter reporter, CancellationToken cancellation) =>
        name.ToLowerInvariant() switch
        {
            "qm9" => new Qm9Dataset(
                Qm9Sources.FromEnvironment(Environment.GetEnvironmentVariable),
                reporter,
                cancellation
            ).Read(),
            "sample" => MoleculeFiles.Read(SamplePath, new ReadOptions(), reporter, cancellation),
            _ => throw new QdfException(
                DownloadErrors.DatasetNotFound,
                $"There is no data set named '{name}'. The names are {string.Join(" and ", Names)}."
            ),
        };
}
