using System.Text.RegularExpressions;
using Qdf.Learning.Settings;
using Qdf.Learning.Yaml;

namespace Qdf.Learning.Sweeps;

/// <summary>The Slurm section. What is null is left to the cluster's defaults.</summary>
/// <param name="Gpus">For each trial: a count, or type:count.</param>
/// <param name="Options">Further arguments of sbatch.</param>
internal sealed partial record SlurmOptions(
    string? Partition,
    string? Account,
    TimeSpan? Time,
    string? Memory,
    string? Gpus,
    int? Throttle,
    IReadOnlyList<string> Options
)
{
    /// <summary>What the sweep needs for itself to find and place its tasks.</summary>
    private static readonly string[] Reserved =
    [
        "--array",
        "--job-name",
        "--chdir",
        "--cpus-per-task",
        "--ntasks",
        "--nodes",
        "--wrap",
        "--wait",
        "--test-only",
    ];

    /// <summary>The value of the last --clusters or --cluster.</summary>
    public string? Clusters => Options.LastOrDefault(NamesClusters)?.Split('=', 2)[1];

    public static SlurmOptions From(YamlValue node)
    {
        var slurm = new SweepSection(
            node,
            "Slurm",
            "Partition",
            "Account",
            "Time",
            "Memory",
            "Gpus",
            "Throttle",
            "Options"
        );
        string[] options = slurm.Texts("Options") ?? [];
        if (Array.Find(options, option => !IsAllowed(option)) is { } wrong)
        {
            throw SweepSection.Invalid(
                $"Options cannot hold '{wrong}'. Each is --name or --name=value, --clusters has a value, "
                    + $"and none is or abbreviates {string.Join(", ", Reserved)}.",
                slurm["Options"]!
            );
        }

        return new SlurmOptions(
            slurm.Text("Partition"),
            slurm.Text("Account"),
            slurm.Value("Time", "a time such as 01:30:00, 90m or 2-00:00:00", Durations.Parse),
            slurm.Value("Memory", "a size with its unit, such as 8G or 500M", text =>
                MemoryPattern().Match(text) is { Success: true } size ? size.Result("$1$2") : null
            ),
            slurm.Value("Gpus", "a count, or a type and a count such as a100:1", text =>
                GpuPattern().IsMatch(text) ? text : null
            ),
            slurm.Number("Throttle", 1),
            options
        );
    }

    /// <summary>The options of sbatch for an array of these trials, apart from the clusters.</summary>
    public IEnumerable<string> Arguments(IReadOnlyList<QdfSettings> trials)
    {
        string? gpus = Gpus ?? (trials.Any(trial => Spelling.Same(trial.Device, "cuda")) ? "1" : null);
        (string Name, object? Value)[] named =
        [
            ("array", $"0-{trials.Count - 1}{(Throttle is null ? "" : $"%{Throttle}")}"),
            ("nodes", 1),
            ("ntasks", 1),
            ("cpus-per-task", trials.Max(trial => trial.Threads)),
            ("partition", Partition),
            ("account", Account),
            ("time", Time is { } time ? (long)Math.Ceiling(time.TotalMinutes) : null),
            ("mem", Memory),
            ("gres", gpus is null or "0" ? null : $"gpu:{gpus}"),
        ];
        return named
            .Where(option => option.Value is not null)
            .Select(option => $"--{option.Name}={option.Value}")
            .Concat(Options.Where(option => !NamesClusters(option)));
    }

    private static bool NamesClusters(string option) => option.Split('=')[0] is "--cluster" or "--clusters";

    // sbatch also takes the beginning of an option's name.
    private static bool IsAllowed(string option) =>
        OptionPattern().IsMatch(option)
        && !Reserved.Any(name => name.StartsWith(option.Split('=')[0], StringComparison.Ordinal))
        && (!NamesClusters(option) || option.Split('=', 2) is [_, { Length: > 0 }]);

    [GeneratedRegex(@"^--[a-z][a-z-]*(=|\z)")]
    private static partial Regex OptionPattern();

    [GeneratedRegex(@"^([0-9]{1,9}) ?([KMGTkmgt])[Bb]?\z")]
    private static partial Regex MemoryPattern();

    [GeneratedRegex(@"^([A-Za-z0-9_.-]+:)?[0-9]{1,3}\z")]
    private static partial Regex GpuPattern();
}
