using Qdf.Chemistry;
using Qdf.Learning.Configuration;
using Qdf.Learning.Models;
using Qdf.Learning.Runs;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;
using Qdf.Learning.Yaml;

namespace Qdf.Learning.Sweeps;

/// <summary>A sweep's YAML, with every trial's settings resolved and checked.</summary>
/// <param name="Trials">All different, in the order in which they start.</param>
internal sealed record SweepFile(
    DataSource Data,
    Lazy<IReadOnlyList<QdfMolecule>> Molecules,
    IReadOnlyList<QdfSettings> Trials,
    SlurmOptions Slurm
)
{
    public const int MaxTrials = 10_000;

    public QdfModel? InitialModel { get; private init; }

    /// <param name="readData">Called at most once, and here only if the data must choose the preset.</param>
    /// <param name="findModel">
    /// Reads a model by its name or path, and the folder in which a relative path starts.
    /// </param>
    public static SweepFile Read(
        string path,
        IReporter reporter,
        Func<DataSource, IReadOnlyList<QdfMolecule>> readData,
        Func<string, string, QdfModel>? findModel = null
    )
    {
        YamlValue document = YamlLoader.Load(path);
        int version = SettingsFile.VersionOf(document.AsMap("A sweep"));
        var root = new SweepSection(
            document,
            "A sweep",
            "Version",
            "Data",
            "InitialModel",
            "Settings",
            "Grid",
            "Random",
            "Seeds",
            "Folds",
            "Slurm"
        );
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        QdfModel? initial = root.Text("InitialModel") is { } name ? findModel!(name, folder) : null;
        DataSource data = DataSource.From(root["Data"] ?? throw root.Missing("Data", "sample"), folder);
        SettingsFile shared = root["Settings"] is { } settings
            ? SettingsFile.From(settings, version)
            : new(version, []);
        SlurmOptions slurm = SlurmOptions.From(root["Slurm"] ?? new YamlMap([], document.Location));
        var molecules = new Lazy<IReadOnlyList<QdfMolecule>>(() => readData(data));
        QdfSettings[] trials = Resolve(shared, SearchSpace.Points(root), initial, molecules, reporter);
        return new SweepFile(data, molecules, trials, slurm) { InitialModel = initial };
    }

    private static QdfSettings[] Resolve(
        SettingsFile file,
        IReadOnlyList<SettingValue[]> points,
        QdfModel? initial,
        Lazy<IReadOnlyList<QdfMolecule>> molecules,
        IReporter reporter
    )
    {
        IReadOnlyList<SettingValue> shared = file.Values;
        if (
            shared.FirstOrDefault(value =>
                value is { Setting.Name: nameof(QdfSettings.Device), Value: string device }
                && device.Contains(':', StringComparison.Ordinal)
            ) is
            { } pinned
        )
        {
            throw new QdfException(
                SweepErrors.InvalidSweep,
                "A sweep gives each trial a GPU itself. "
                    + "Write 'Device: cuda', and choose GPUs with CUDA_VISIBLE_DEVICES.",
                pinned.Location
            );
        }

        Dictionary<string, QdfPreset> byTargets = [];
        QdfPreset Suitable(IEnumerable<SettingValue> values)
        {
            object? wanted = values.LastOrDefault(value => value.Setting.Name == nameof(QdfSettings.Target))?.Value;
            string key = SettingsFile.ToYamlValue(wanted);
            return byTargets.TryGetValue(key, out QdfPreset known)
                ? known
                : byTargets[key] = TrainingData.SuitablePreset(
                    molecules.Value,
                    TrainingLabels.Choose(molecules.Value, (IReadOnlyList<string>?)wanted, null)
                );
        }

        // The thread count decides the last bits of a result, so it must not follow the machine that happens to run the
        // trial.
        QdfSettings[] all =
        [
            .. from point in points
            let values = shared.Concat(point)
            let trial = SettingsResolver.Resolve(values, null, initial?.Configuration, null, file.Version, () =>
                Suitable(values)
            )
            select trial with
            {
                Threads = trial.Threads ?? 1,
            },
        ];
        foreach (
            SettingValue unused in shared
                .Concat(points[0])
                .Where(value => !all.Any(trial => value.Setting.AppliesTo(trial)))
        )
        {
            reporter.Warn(
                $"{unused.Location}: {unused.Setting.Name} applies to no trial and has no effect. "
                    + $"{unused.Setting.WhereItApplies()}"
            );
        }

        QdfSettings[] different = [.. all.DistinctBy(TrialIdentity.Name)];
        if (different.Length < all.Length)
        {
            reporter.Warn(
                $"The sweep's {all.Length} combinations give {different.Length} different trials. Equal ones run once."
            );
        }

        return different;
    }
}
