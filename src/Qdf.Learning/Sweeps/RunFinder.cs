using Qdf.Chemistry;
using Qdf.Learning.Runs;
using Qdf.Learning.Storage;

namespace Qdf.Learning.Sweeps;

/// <summary>Finds runs and trials, and reports on those that can be read.</summary>
internal static class RunFinder
{
    /// <summary>
    /// The folder if it is a run's, else the runs below it. Links are followed only where they lead straight to a run.
    /// </summary>
    public static IEnumerable<RunFolder> Under(string path, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return IsRun(path) ? [new RunFolder(path)]
            : Directory.Exists(path)
                ? Subfolders(path)
                    .Where(folder => IsRun(folder) || new DirectoryInfo(folder).LinkTarget is null)
                    .SelectMany(folder => Under(folder, cancellation))
            : [];
    }

    public static IEnumerable<string> Subfolders(string path)
    {
        try
        {
            return Directory.GetDirectories(path, "*", new EnumerationOptions()).Order(StringComparer.Ordinal);
        }
        catch (IOException problem)
        {
            throw new QdfException(
                StorageErrors.UnreadableFile,
                $"The folder cannot be read: {problem.Message}",
                new(path),
                problem
            );
        }
    }

    /// <summary>
    /// A damaged folder is an error and the others go on. Without an answer from Slurm, the folders speak alone.
    /// </summary>
    public static IReadOnlyList<RunReport> Report(
        IEnumerable<RunFolder> folders,
        IReporter reporter,
        CancellationToken cancellation
    )
    {
        IEnumerable<T> OrReport<T>(Func<T> read)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                return [read()];
            }
            catch (QdfException problem)
            {
                reporter.Fail(problem);
                return [];
            }
        }

        var runs = folders
            .DistinctBy(folder => folder.Path)
            .SelectMany(folder => OrReport(() => (Folder: folder, Trial: Trial.Read(folder))))
            .ToArray();
        var jobs = OrReport(() => RunReport.Jobs(runs.Select(run => run.Trial).OfType<Trial>(), reporter, cancellation))
            .FirstOrDefault()
            ?? [];
        return [.. runs.SelectMany(run => OrReport(() => RunReport.Of(run.Folder, run.Trial, jobs)))];
    }

    private static bool IsRun(string path) =>
        new RunFolder(path) is var folder && (File.Exists(folder.StatusPath) || File.Exists(Trial.RecordPath(folder)));
}
