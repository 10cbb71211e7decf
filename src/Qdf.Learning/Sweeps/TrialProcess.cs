using System.ComponentModel;
using System.Diagnostics;
using Qdf.Chemistry;
using Qdf.Learning.Runs;

namespace Qdf.Learning.Sweeps;

/// <summary>
/// A trial in a child process. Closing its input stops it with a checkpoint, on every platform and also when we are
/// killed.
/// </summary>
internal sealed class TrialProcess : IDisposable
{
    private static readonly TimeSpan TimeToSave = TimeSpan.FromMinutes(1);

    private readonly DateTimeOffset _started = DateTimeOffset.UtcNow;
    private readonly Process _process;
    private readonly Task _logging;

    public TrialProcess(Trial trial, Share share, WorkerCommand worker)
    {
        (Trial, Share) = (trial, share);
        var start = new ProcessStartInfo(worker.Words[0], [.. worker.Words.Skip(1), trial.Folder.Path])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { [WorkerSignals.Variable] = WorkerSignals.Local },
        };
        if (share.Gpu is int gpu)
        {
            start.Environment["CUDA_VISIBLE_DEVICES"] = ResourceSharing.OnlyGpu(
                gpu,
                Environment.GetEnvironmentVariable("CUDA_VISIBLE_DEVICES")
            );
        }

        try
        {
            _process = Process.Start(start)!;
        }
        catch (Win32Exception problem)
        {
            throw new QdfException(
                SweepErrors.TrialCrashed,
                $"No process can be started for the trial. {problem.Message}",
                new(trial.Folder.Path),
                problem
            );
        }

        _logging = Task.WhenAll(Log(_process.StandardOutput), Log(_process.StandardError));
    }

    public Trial Trial { get; }

    public Share Share { get; }

    public int Id => _process.Id;

    public bool HasEnded => _process.HasExited;

    public void AskToStop() => _process.StandardInput.Close();

    /// <summary>Leaves a reason in the folder when the process did not. What it had saved stays, and resumes.</summary>
    public void RecordSilentEnd() => RunRecorder.Attempt(Trial.Folder, () =>
        {
            using IDisposable held = RunLock.Acquire(Trial.Folder);
            RunStatus? status = Trial.Folder.ReadRecordedStatus();
            if (
                _process.ExitCode != 0
                && (status is null || status.State == RunState.Running || status.Updated < _started)
            )
            {
                Trial.Folder.WriteStatus(
                    (status ?? RunStatus.Starting()).FailedWith(
                        new QdfException(
                            SweepErrors.TrialCrashed,
                            $"Its process ended with exit code {_process.ExitCode}: it was killed, ran out of memory, "
                                + "or says why in trial.log."
                        )
                    )
                );
            }
        });

    public void Dispose()
    {
        if (!_process.WaitForExit(TimeToSave))
        {
            _process.Kill();
        }

        _logging.Wait(TimeToSave);
        _process.Dispose();
    }

    // A log that cannot be written must not fill the pipe and so stall the trial.
    private async Task Log(StreamReader output)
    {
        while (await output.ReadLineAsync().ConfigureAwait(false) is { } line)
        {
            lock (_process)
            {
                RunRecorder.Attempt(Trial.Folder, () => File.AppendAllLines(Trial.LogPath, [line]));
            }
        }
    }
}
