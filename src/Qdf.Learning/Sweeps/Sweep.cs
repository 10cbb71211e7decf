using Qdf.Chemistry;
using Qdf.Learning.Runs;
using Qdf.Learning.Settings;
using Qdf.Learning.Storage;
using Qdf.Learning.Training;

namespace Qdf.Learning.Sweeps;

/// <summary>Brings a sweep's folder in line with its file, and hands the unfinished trials to an executor.</summary>
internal sealed class Sweep(SweepFile file, string path, IReporter reporter)
{
    /// <summary>The file's trials, each in the folder that has its settings or will get them. Writes nothing.</summary>
    public IReadOnlyList<Trial> Plan() => Plan(Stored());

    /// <param name="force">Deletes the folder's trials first.</param>
    public IReadOnlyList<Trial> Start(ITrialExecutor executor, bool force, CancellationToken cancellation)
    {
        executor.Check(file.Trials);
        var root = new RunFolder(path);
        if (File.Exists(root.StatusPath))
        {
            throw new QdfException(
                RunErrors.RunExists,
                "The folder holds a single run, and a sweep needs a folder of its own.",
                new(path)
            );
        }

        int rules = (force ? [] : Stored()).Min(trial => trial.Data?.Rules) ?? TrainingRules.CurrentVersion;
        Dictionary<string, SweepData> data = Split(file.Molecules.Value, rules);
        using IDisposable held = RunLock.Acquire(root);
        Trial[] stored = Stored();
        if (force)
        {
            Clear(stored, cancellation);
            stored = [];
        }

        RequireSameData(stored, data);
        Trial[] trials =
        [
            .. Plan(stored).Select(trial => trial with { Data = data[DataOf(trial.Settings)].Fingerprint }),
        ];
        RunReport[] reports = RunReport.Of(trials, reporter, cancellation);
        Array.ForEach(reports, report => report.Trial!.RequireOwnRun(report.Status));
        Trial[] due =
        [
            .. reports.Where(report => !report.IsActive && !report.IsComplete).Select(report => report.Trial!),
        ];
        int finished = reports.Count(report => report.IsComplete);
        int active = reports.Count(report => report.IsActive);
        reporter.Explain(
            $"Of {trials.Length} trials, {finished} have finished, {active} are under way and {due.Length} are due."
        );

        data.Values.ToList().ForEach(copy => copy.Store(path));
        if (file.InitialModel is not null)
        {
            ModelFile.Write(file.InitialModel, SweepData.InitialModelPath(path));
        }

        Array.ForEach(due, trial => trial.Write());
        if (due.Length > 0)
        {
            executor.Run(due, cancellation);
        }

        return Plan();
    }

    private static string SplitOf(QdfSettings trial) => $"{trial.GroupBy} {trial.Fold}/{trial.Folds}";

    // The settings that decide which molecules a trial sees, and in which part.
    private static string DataOf(QdfSettings trial) =>
        $"{SplitOf(trial)} {SettingsFile.ToYamlValue(trial.Target).ToUpperInvariant()}";

    private Dictionary<string, SweepData> Split(IReadOnlyList<QdfMolecule> molecules, int rules) =>
        file
            .Trials.DistinctBy(DataOf)
            .ToDictionary(DataOf, trial => SweepData.Split(molecules, trial, file, rules, reporter));

    private Trial[] Stored() =>
        Directory.Exists(path)
            ? [.. RunFinder.Subfolders(path).Select(folder => Trial.Read(new RunFolder(folder))).OfType<Trial>()]
            : [];

    // A stored trial is known by its settings and not by its folder's name, which its user may have changed.
    private Trial[] Plan(Trial[] stored)
    {
        ILookup<string, Trial> known = stored.ToLookup(trial => TrialIdentity.Name(trial.Settings));
        return
        [
            .. from settings in file.Trials
            let name = TrialIdentity.Name(settings)
            let found = known[name].OrderByDescending(trial => trial.Name == name).FirstOrDefault()
            select found is null ? New(name, settings) : found with { Settings = settings },
        ];
    }

    private Trial New(string name, QdfSettings settings)
    {
        var trial = new Trial(new RunFolder(Path.Combine(path, name)), settings);
        return File.Exists(Trial.RecordPath(trial.Folder))
            ? throw trial.Mismatch(["its trial.json has other settings"])
            : trial;
    }

    private void RequireSameData(Trial[] stored, Dictionary<string, SweepData> data)
    {
        string[] differences =
        [
            .. from before in stored.DistinctBy(trial => (DataOf(trial.Settings), trial.Data))
            from now in data
            where now.Key.StartsWith($"{SplitOf(before.Settings)} ", StringComparison.Ordinal)
            where now.Key == DataOf(before.Settings) || now.Value.Fingerprint.Targets == before.Data!.Targets
            from difference in now.Value.Fingerprint.DifferencesFrom(before.Data!)
            select difference,
        ];
        if (differences.Length > 0)
        {
            throw new QdfException(
                SweepErrors.SweepDataChanged,
                $"The folder's trials have other data: {string.Join("; ", differences.Distinct())}. "
                    + "Undo the change, choose another -RunPath, or delete its trials with -Force.",
                new(path)
            );
        }
    }

    private void Clear(Trial[] stored, CancellationToken cancellation)
    {
        if (RunReport.Of(stored, reporter, cancellation).FirstOrDefault(report => report.IsActive) is { } active)
        {
            throw new QdfException(
                RunErrors.RunLocked,
                $"-Force deletes nothing while a trial is {active.State}. Wait for it, or cancel it.",
                new(active.Folder.Path)
            );
        }

        AtomicFile.Guard(path, () =>
        {
            Array.ForEach(stored, trial => trial.Delete());
            Array.ForEach(Directory.GetFiles(path, SweepData.FilePattern), HeldFiles.Delete);
            HeldFiles.Delete(SweepData.InitialModelPath(path));
        });
    }
}
