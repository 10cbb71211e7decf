using System.Management.Automation;
using System.Management.Automation.Runspaces;

namespace QdfPowerShell.Fields;

/// <summary>
/// Lets Ctrl+C end a slow property. PowerShell tells only cmdlets of a stop, but it refuses to run a script block once
/// the pipeline is stopping. So another thread does the work, and this one keeps trying an empty block.
/// </summary>
internal static class Stoppable
{
    private const int PollMilliseconds = 50;

    /// <param name="work">After a stop nobody waits for it, and it ends when it next looks at its token.</param>
    public static T Run<T>(Func<CancellationToken, T> work)
    {
        if (Runspace.DefaultRunspace is null)
        {
            return work(CancellationToken.None);
        }

        using var stop = new CancellationTokenSource();
        CancellationToken cancellation = stop.Token;
        Task<T> task = Task.Run(() => work(cancellation), cancellation);
        try
        {
            while (Task.WaitAny([task], PollMilliseconds) < 0)
            {
                ScriptBlock.Create("").Invoke();
            }
        }
        finally
        {
            stop.Cancel();
        }

        return task.GetAwaiter().GetResult();
    }
}
