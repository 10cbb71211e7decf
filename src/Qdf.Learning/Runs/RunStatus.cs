using System.Runtime.InteropServices;
using Qdf.Learning.Models;
using Qdf.Learning.Storage;

namespace Qdf.Learning.Runs;

internal enum RunState
{
    Running,
    Finished,

    /// <summary>By Ctrl+C, after saving a checkpoint.</summary>
    Stopped,
    Failed,

    /// <summary>Recorded as running, but no process holds the folder: it was killed.</summary>
    Interrupted,
}

/// <summary>Why a run finished.</summary>
internal enum FinishReason
{
    Epochs,
    Patience,
    TimeLimit,
}

/// <summary>The contents of run.json.</summary>
internal sealed record RunStatus(int Version, RunState State)
{
    public const int CurrentVersion = 2;

    public FinishReason? FinishedBy { get; init; }

    public string? ErrorId { get; init; }

    public string? Error { get; init; }

    public DateTimeOffset Started { get; init; }

    public DateTimeOffset Updated { get; init; }

    public int EpochsDone { get; init; }

    /// <summary>Training time over all resumes.</summary>
    public double Seconds { get; init; }

    /// <summary>The best epoch so far.</summary>
    public QdfEpoch? Best { get; init; }

    /// <summary>Empty until the run has finished.</summary>
    public IReadOnlyList<QdfMetric> Metrics { get; init; } = [];

    /// <summary>Null if the run failed before it had its data.</summary>
    public DataFingerprint? Data { get; init; }

    public IReadOnlyDictionary<string, string> Software { get; init; } = new Dictionary<string, string>();

    public static RunStatus Starting() =>
        new(CurrentVersion, RunState.Running)
        {
            Started = DateTimeOffset.UtcNow,
            Software = new Dictionary<string, string>
            {
                ["QdfPowerShell"] = StoredFile.Release,
                ["TorchSharp"] = typeof(TorchSharp.torch).Assembly.GetName().Version!.ToString(3),
                ["Runtime"] = RuntimeInformation.FrameworkDescription,
                ["Platform"] = RuntimeInformation.RuntimeIdentifier,
            },
        };

    /// <summary>libtorch's messages go on with a native stack trace.</summary>
    public static string Summary(Exception problem) => problem.Message.Split('\n')[0];

    public RunStatus FailedWith(Exception problem) =>
        this with
        {
            State = RunState.Failed,
            ErrorId = (problem as Chemistry.QdfException)?.ErrorId ?? problem.GetType().Name,
            Error = Summary(problem),
        };
}
