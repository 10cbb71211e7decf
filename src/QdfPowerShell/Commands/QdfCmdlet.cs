using System.Management.Automation;
using Qdf.Chemistry;

namespace QdfPowerShell.Commands;

/// <summary>
/// Turns Ctrl+C into a cancellation token, and the libraries' errors and messages into PowerShell's streams.
/// </summary>
public abstract class QdfCmdlet : PSCmdlet, IReporter, IDisposable
{
    private readonly CancellationTokenSource _stopping = new();

    protected internal CancellationToken Cancellation => _stopping.Token;

    public virtual void Fail(QdfException problem) => WriteError(ErrorRecords.From(problem));

    public void Warn(string message) => WriteWarning(message);

    public void Explain(string message) => WriteVerbose(message);

    public void Progress(string activity, string status, double fraction, TimeSpan? remaining = null) =>
        WriteProgress(
            new ProgressRecord(activity.GetHashCode(StringComparison.Ordinal) & int.MaxValue, activity, status)
            {
                PercentComplete = (int)Math.Clamp(100 * fraction, 0, 100),
                SecondsRemaining = (int?)remaining?.TotalSeconds ?? -1,
                RecordType = fraction >= 1 ? ProgressRecordType.Completed : ProgressRecordType.Processing,
            }
        );

    public void Dispose()
    {
        Release();
        _stopping.Dispose();
        GC.SuppressFinalize(this);
    }

    protected virtual void Begin() { }

    protected virtual void Process() { }

    protected virtual void Finish() { }

    /// <summary>Frees what the cmdlet holds, however the pipeline ended.</summary>
    protected virtual void Release() { }

    protected sealed override void BeginProcessing() => Guard(Begin);

    protected sealed override void ProcessRecord() => Guard(Process);

    protected sealed override void EndProcessing() => Guard(Finish);

    protected sealed override void StopProcessing() => _stopping.Cancel();

    private void Guard(Action stage)
    {
        try
        {
            stage();
        }
        catch (QdfException problem)
        {
            ThrowTerminatingError(ErrorRecords.From(problem));
        }
        catch (OperationCanceledException) when (_stopping.IsCancellationRequested)
        {
            throw new PipelineStoppedException();
        }
        catch (Exception problem) when (problem.GetBaseException() is DllNotFoundException lack)
        {
            ThrowTerminatingError(ErrorRecords.From(ModuleErrors.Lacking(lack)));
        }
    }
}
