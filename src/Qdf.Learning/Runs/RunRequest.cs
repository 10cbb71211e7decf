using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;

namespace Qdf.Learning.Runs;

/// <summary>What the user asked of a run.</summary>
/// <param name="Settings">Later values override earlier ones: the file's first, then the parameters.</param>
internal sealed record RunRequest(IReadOnlyList<SettingValue> Settings)
{
    /// <summary>That of the configuration file, whose defaults apply. Without a file, the newest do.</summary>
    public int SettingsVersion { get; init; } = SettingsFile.CurrentVersion;

    /// <summary>The run folder. Without one, nothing is written unless the run is stopped or fails.</summary>
    public string? Path { get; init; }

    public bool Resume { get; init; }

    public bool Force { get; init; }

    public QdfModel? InitialModel { get; init; }

    /// <summary>Names a molecule's group, in place of the setting GroupBy.</summary>
    public Func<QdfMolecule, string>? GroupOf { get; init; }

    /// <summary>For a new run. One that is resumed keeps its own.</summary>
    public int Rules { get; init; } = TrainingRules.CurrentVersion;

    /// <summary>The least time from one checkpoint to the next within an epoch.</summary>
    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>
    /// Training goes on for this many times as long as the last checkpoint took before it writes another.
    /// </summary>
    public double WorkPerCheckpoint { get; init; } = 50;
}
