using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using Qdf.Chemistry;

namespace Qdf.Learning.Sweeps;

/// <summary>
/// One task of a job array. The name is ours and unique; Slurm's ids are known only after submitting, and come round
/// again.
/// </summary>
internal sealed record SlurmTask(string JobName, int Index);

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

/// <summary>Slurm's commands. Arguments go to them as a list, and no shell reads them.</summary>
internal static class Slurm
{
    public static bool IsInstalled => Find("sbatch") is not null && Find("squeue") is not null;

    /// <summary>
    /// The tasks of these tasks' arrays that Slurm still knows. It forgets one some minutes after it ends.
    /// </summary>
    public static Dictionary<SlurmTask, SlurmJob> Query(IEnumerable<SlurmTask> tasks, CancellationToken cancellation)
    {
        string names = string.Join(',', tasks.Select(task => task.JobName).Distinct());
        Dictionary<SlurmTask, SlurmJob> jobs = [];
        foreach (
            string line in Call(
                    "squeue",
                    ["--noheader", "--all", "--array", "--states=all", $"--name={names}", "--format=%j|%K|%F|%T"],
                    cancellation
                )
                .Split('\n')
        )
        {
            if (
                line.Trim().Split('|') is [var name, var task, var array, var state]
                && int.TryParse(task, CultureInfo.InvariantCulture, out int index)
            )
            {
                jobs[new SlurmTask(name, index)] = new SlurmJob($"{array}_{index}", state);
            }
        }

        return jobs;
    }

    /// <summary>Gives the job's id. It cannot be cancelled, since Slurm may already have taken the job.</summary>
    public static string Submit(IEnumerable<string> arguments) =>
        Call("sbatch", ["--parsable", .. arguments], CancellationToken.None).Trim().Split(';')[0];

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

        // A user's default filters would hide queued tasks, which would then be submitted again.
        start
            .Environment.Keys.Where(name => name.StartsWith("SQUEUE_", StringComparison.Ordinal))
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
