using Qdf.Chemistry;
using Qdf.Chemistry.Datasets;
using Qdf.Chemistry.Formats;
using Qdf.Learning.Yaml;

namespace Qdf.Learning.Sweeps;

/// <summary>The Data section: what Import-QdfDataset takes, and how it is split.</summary>
/// <param name="Paths">Data set names, and paths that may hold wildcards.</param>
internal sealed record DataSource(
    IReadOnlyList<string> Paths,
    ReadOptions Reading,
    ImportOptions Import,
    int First,
    int SplitSeed
)
{
    /// <param name="folder">The sweep file's, where relative paths start.</param>
    public static DataSource From(YamlValue node, string folder)
    {
        var data = new SweepSection(
            node is YamlMap ? node : new YamlMap([new YamlEntry("Path", node, node.Location)], node.Location),
            "Data",
            [
                "Path",
                "Recurse",
                "MinAtoms",
                "MaxAtoms",
                "LabelPath",
                "IdColumn",
                "SmilesColumn",
                "Property",
                "Unit",
                "LengthUnit",
                "AsMolecule",
                "First",
                "SplitSeed",
            ]
        );
        string Rooted(string path) => path is ['~', '/' or '\\', ..] ? path : Path.Combine(folder, path);
        var import = new ImportOptions
        {
            MinAtoms = data.Number("MinAtoms", 1) ?? 1,
            MaxAtoms = data.Number("MaxAtoms", data.Number("MinAtoms", 1) ?? 1) ?? int.MaxValue,
            LabelPath = data.Text("LabelPath") is { } labels ? Rooted(labels) : null,
            IdColumn = data.Text("IdColumn"),
            AsMolecule = data.Flag("AsMolecule"),
            Properties = data.Texts("Property"),
            Unit = data.Value("Unit", $"one of {string.Join(", ", EnergyUnits.Names)}", EnergyUnits.Find),
        };
        var reading = new ReadOptions
        {
            Recurse = data.Flag("Recurse"),
            LengthUnit = data.Choice<LengthUnit>("LengthUnit") ?? LengthUnit.Angstrom,
            SmilesColumn = data.Text("SmilesColumn"),
            IdColumn = import.LabelPath is null ? import.IdColumn : null,
            Properties = import.Properties,
        };
        string[] paths =
        [
            .. (data.Texts("Path") ?? throw data.Missing("Path", "sample")).Select(path =>
                IsName(path) ? path : Rooted(path)
            ),
        ];
        return reading.IdColumn is not null && !paths.Any(FileNames.MayBeSmilesTable)
            ? throw data.Missing("LabelPath", "labels.csv")
            : new DataSource(
                paths,
                reading,
                import,
                data.Number("First", 1) ?? int.MaxValue,
                data.Number("SplitSeed", 0) ?? 0
            );
    }

    /// <param name="find">The files and folders that a path stands for, at least one.</param>
    public IReadOnlyList<QdfMolecule> Read(
        Func<string, IReadOnlyList<string>> find,
        IReporter reporter,
        CancellationToken cancellation
    )
    {
        string? labels =
            Import.LabelPath is null ? null
            : find(Import.LabelPath) is [var only] ? only
            : throw new QdfException(
                DataErrors.InvalidPath,
                "LabelPath matches several files, and one is needed.",
                new(Import.LabelPath)
            );
        var import = new DatasetImport(Import with { LabelPath = labels }, reporter);
        QdfMolecule[] molecules =
        [
            .. Paths
                .SelectMany(path =>
                    IsName(path)
                        ? NamedDatasets.Read(path, reporter, cancellation)
                        : find(path)
                            .Where(file => file != labels)
                            .SelectMany(file =>
                                MoleculeFiles.Read(file, Reading with { LabelPath = labels }, reporter, cancellation)
                            )
                )
                .Select(import.Apply)
                .OfType<QdfMolecule>(),
        ];
        import.Finish();
        return molecules.Length > 0
            ? [.. molecules.Take(First)]
            : throw new QdfException(
                DataErrors.NoMolecules,
                $"The sweep's Data gives no molecule: {string.Join(", ", Paths)}."
            );
    }

    private static bool IsName(string path) => NamedDatasets.Names.Contains(path, StringComparer.OrdinalIgnoreCase);
}
