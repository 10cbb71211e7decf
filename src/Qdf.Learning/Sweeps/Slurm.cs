using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Serialization;
using Qdf.Chemistry;

namespace Qdf.Learning.Sweeps;

/// <summary>
/// One task of a job array. The name is ours and unique; Slurm's ids are known only after submitting, and come round
/// again.
/// </summary>
/// <param name="Clusters">What sbatch was given as --clusters, without which squeue does not see the job.</param>
internal sealed record SlurmTask(
    string JobName,
    int Index,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Clusters = null
);

/// <param name="Id">As scancel and scontrol take it.</param>
/// <param name="State">Slurm's word, such as PENDING or TIMEOUT.</param>
internal sealed record SlurmJob(string Id, string State)
{
    /// <summary>Any state that we do not know may still run.</summary>
    public bool HasEnded =>
        State
            is "COMPLETED"
                or "CANCELLED"
                or "FAILED"
                or "TIMEOUT"
                or "NODE_FAIL"
                or "PREEMPTED"
                or "BOOT_FAIL"
                or "DEADLINE"
                or "OUT_OF_MEMORY";
}

/// <summary>What sbatch answers: the job's id and, if it was given some clusters, the one that it chose.</summary>
internal sealed record SlurmReceipt(string Id, string? Cluster);

/// <summary>Slurm's commands. Arguments go to them as a list, and no shell reads them.</summary>
internal static class Slurm
{
    private static readonly string[] EveryTask = ["--noheader", "--all", "--array", "--states=all"];
    private static readonly string[] ClusterVariables = ["SBATCH_CLUSTERS", "SLURM_CLUSTERS"];

    /// <summary>Where the user's environment sends jobs, if not to the local cluster.</summary>
    public static string? DefaultClusters =>
        ClusterVariables.Select(Environment.GetEnvironmentVariable).FirstOrDefault(value => value?.Length > 0);

    public static bool IsInstalled => Find("sbatch") is not null && Find("squeue") is not null;

    /// <summary>
    /// The tasks of these tasks' arrays that Slurm still knows. It forgets one some minutes after it ends.
    /// </summary>
    public static Dictionary<SlurmTask, SlurmJob> Query(IEnumerable<SlurmTask> tasks, CancellationToken cancellation)
    {
        Dictionary<SlurmTask, SlurmJob> jobs = [];
        foreach (IGrouping<string?, SlurmTask> sent in tasks.GroupBy(task => task.Clusters))
        {
            string names = string.Join(',', sent.Select(task => task.JobName).Distinct());
            string[] arguments = [.. EveryTask, $"--name={names}", "--format=%j|%K|%F|%T", .. On(sent.Key)];
            foreach (string line in Call("squeue", arguments, cancellation).Split('\n'))
            {
                if (
                    line.Trim().Split('|') is [var name, var task, var array, var state]
                    && int.TryParse(task, CultureInfo.InvariantCulture, out int index)
                )
                {
                    jobs[new SlurmTask(name, index, sent.Key)] = new SlurmJob($"{array}_{index}", state);
                }
            }
        }

        return jobs;
    }

    /// <summary>It cannot be cancelled, since Slurm may already have taken the job.</summary>
    public static SlurmReceipt Submit(string? clusters, IEnumerable<string> arguments)
    {
        string answer = Call("sbatch", ["--parsable", .. On(clusters), .. arguments], CancellationToken.None);
        string[] fields = answer.Trim().Split('\n')[^1].Split(';');
        return new SlurmReceipt(fields[0], fields.ElementAtOrDefault(1));
    }

    /// <summary>Whether sbatch refused an array as longer than the site's MaxArraySize or max_array_tasks.</summary>
    public static bool RefusedArray(QdfException problem) =>
        problem.Message.Contains("Invalid job array specification", StringComparison.Ordinal);

    private static string[] On(string? clusters) => clusters is null ? [] : [$"--clusters={clusters}"];

    private static string? Find(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists);

    private static string Call(string program, IEnumerable<string> arguments, CancellationToken cancellation)
    {
        var start = new ProcessStartInfo(Find(program) ?? program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // A user's default filters and clusters would hide queued tasks, which would then be submitted again.
        start
            .Environment.Keys.Where(name => name.StartsWith("SQUEUE_", StringComparison.Ordinal))
            .Concat(ClusterVariables)
            .ToList()
            .ForEach(name => start.Environment.Remove(name));
        try
        {
            using Process process = Process.Start(start)!;
            using CancellationTokenRegistration stop = cancellation.Register(process.Kill);
            Task<string> errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            cancellation.ThrowIfCancellationRequested();
            return process.ExitCode == 0
                ? output
                : throw new QdfException(
                    SweepErrors.SlurmFailed,
                    $"{program} ended with exit code {process.ExitCode}: {errors.Result.Trim()}"
                );
        }
        catch (Win32Exception problem)
        {
            throw new QdfException(
                SweepErrors.SlurmFailed,
                $"{program} cannot be started. {problem.Message}",
                inner: problem
            );
        }
    }
}
