using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Runs;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Sweeps;

/// <summary>
/// Runs as flat rows that all have the same columns, best first. Test errors are shown and never decide the order.
/// </summary>
internal static class RunTable
{
    public static IEnumerable<OrderedDictionary<string, object?>> Rows(
        IReadOnlyList<RunReport> runs,
        IReporter reporter
    )
    {
        SettingDefinition[] varied = Varied([.. runs.Select(Asked).OfType<QdfSettings>()]);
        string[] targets =
        [
            .. runs.Select(run => run.Settings?.Target)
                .Where(names => names?.Count > 1)
                .SelectMany(names => names!)
                .Distinct(StringComparer.OrdinalIgnoreCase),
        ];

        // Errors of different targets or units cannot be compared, so each has its own ranking.
        foreach (
            var group in runs.GroupBy(run => DataOf(run)?.Targets)
                .OrderBy(group => group.Key is null)
                .ThenBy(group => group.Key, StringComparer.Ordinal)
        )
        {
            var folds = group.Where(run => run.IsComplete).GroupBy(run => run.Settings?.Fold);
            if (
                folds.Select(fold => fold.Select(DataId).Distinct().Count()).DefaultIfEmpty().Max() is > 1 and int kinds
            )
            {
                reporter.Warn(
                    $"The runs that learned {group.Key} have {kinds} different data sets or splits, "
                        + "so their ranks compare errors on different molecules. DataId tells them apart."
                );
            }

            var ranked = Candidate
                .Of(group)
                .OrderByDescending(candidate => candidate.IsComplete)
                .ThenBy(candidate => candidate.Score);
            foreach ((int index, Candidate candidate) in ranked.Index())
            {
                foreach (RunReport run in candidate.Runs)
                {
                    yield return Row(run, candidate.IsComplete ? index + 1 : null, candidate.FoldMae, varied, targets);
                }
            }
        }
    }

    private static QdfSettings? Asked(RunReport run) => run.Trial?.Settings ?? run.Settings;

    private static DataFingerprint? DataOf(RunReport run) => run.Status?.Data ?? run.Trial?.Data;

    private static string? DataId(RunReport run) => DataOf(run) is { } data ? TrialIdentity.Name(data) : null;

    private static SettingDefinition[] Varied(QdfSettings[] all) =>
        [
            .. SettingCatalog.All.Where(setting =>
                TrialIdentity.Includes(setting)
                && all.Where(run => setting.AppliesTo(run)).ToArray() is var users
                && users.Any(run => setting.Differs(run, users[0]))
            ),
        ];

    private static OrderedDictionary<string, object?> Row(
        RunReport run,
        int? rank,
        double? foldMae,
        SettingDefinition[] varied,
        string[] targets
    )
    {
        (RunStatus? status, DataFingerprint? data) = (run.Status, DataOf(run));
        IReadOnlyList<QdfMetric> metrics = run.IsComplete ? status!.Metrics : [];
        QdfMetric? first = metrics.Count > 0 ? metrics[0] : null;
        OrderedDictionary<string, object?> row = new()
        {
            ["Rank"] = rank,
            ["Name"] = Path.GetFileName(run.Folder.Path),
            ["State"] = run.State,
            ["Varied"] = Asked(run) is { } asked
                ? string.Join(
                    ' ',
                    varied
                        .Where(setting => setting.AppliesTo(asked))
                        .Select(setting => $"{setting.Name}={SettingDefinition.Format(setting.Get(asked))}")
                )
                : null,
            ["ValidationMae"] = first?.ValidationMae ?? status?.Best?.TargetMae.Cast<double?>().FirstOrDefault(),
            ["ValidationRmse"] = first?.ValidationRmse,
            ["TestMae"] = first?.TestMae,
            ["TestRmse"] = first?.TestRmse,
            ["Unit"] = first?.Unit,
            ["ValidationScore"] = status?.Best?.ValidationScore,
            ["BestEpoch"] = status?.Best?.Epoch,
            ["EpochsDone"] = status?.EpochsDone ?? 0,
            ["FinishedBy"] = run.IsComplete ? status!.FinishedBy?.ToString() : null,
            ["Seconds"] = status?.Seconds,
            ["TrainCount"] = data?.TrainCount,
            ["ValidationCount"] = data?.ValidationCount,
            ["TestCount"] = data?.TestCount,
            ["DataId"] = DataId(run),
        };
        foreach (string target in targets)
        {
            QdfMetric? metric = metrics.FirstOrDefault(metric =>
                metric.Target.Equals(target, StringComparison.OrdinalIgnoreCase)
            );
            (row[$"ValidationMae_{target}"], row[$"TestMae_{target}"], row[$"Unit_{target}"]) = (
                metric?.ValidationMae,
                metric?.TestMae,
                metric?.Unit
            );
        }

        foreach (SettingDefinition setting in SettingCatalog.All)
        {
            object? value = run.Settings is { } settings && setting.AppliesTo(settings) ? setting.Get(settings) : null;
            row.Add(setting.Name, value is IEnumerable<string> or Enum ? SettingDefinition.Format(value) : value);
        }

        (row["SlurmJob"], row["SlurmState"]) = run.IsComplete ? default : (run.Job?.Id, run.Job?.State);
        (row["ErrorId"], row["Error"], row["RunPath"]) = (run.ErrorId, run.Error, run.Folder.Path);
        (row["CrossValidationMae"], row["ValidationBaselineMae"]) = (foldMae, first?.ValidationBaselineMae);
        (row["ValidationForceMae"], row["TestForceMae"]) = (
            status?.Best?.ForceMae,
            metrics.Max(metric => metric.TestForceMae)
        );
        return row;
    }

    /// <summary>
    /// What gets a rank: one run, or all the folds of one choice of settings, since a lucky fold says nothing.
    /// </summary>
    private sealed record Candidate(RunReport[] Runs)
    {
        public bool IsComplete => Runs.All(run => run.IsComplete) && Runs.Length >= (Asked(Runs[0])?.Folds ?? 1);

        public double Score => Runs.Average(run => run.Status?.Best?.ValidationScore ?? double.PositiveInfinity);

        public double? FoldMae =>
            IsComplete && Asked(Runs[0])?.Folds is not null
                ? Runs.Average(run => run.Status?.Best?.ValidationMae)
                : null;

        public static IEnumerable<Candidate> Of(IEnumerable<RunReport> runs) =>
            runs.GroupBy(run =>
                    Asked(run) is { Folds: not null } asked
                        ? (Path.GetDirectoryName(run.Folder.Path), TrialIdentity.Name(asked with { Fold = null }))
                        : (run.Folder.Path, "")
                )
                .Select(folds => new Candidate([.. folds.OrderBy(run => Asked(run)?.Fold)]));
    }
}
