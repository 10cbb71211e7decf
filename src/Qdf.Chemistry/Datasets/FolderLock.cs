namespace Qdf.Chemistry.Datasets;

/// <summary>Lets one import at a time fill the cache, across threads and processes. A killed holder frees it.</summary>
internal static class FolderLock
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    public static IDisposable Acquire(string folder, IReporter reporter, CancellationToken cancellation)
    {
        const string activity = "Waiting for another import";
        Directory.CreateDirectory(folder);
        string path = Path.Combine(folder, "import.lock");
        for (bool waiting = false; ; waiting = true)
        {
            cancellation.ThrowIfCancellationRequested();
            if (TryOpen(path) is { } held)
            {
                try
                {
                    AtomicFile.RemoveLeftovers(folder);
                    if (waiting)
                    {
                        reporter.Progress(activity, "Done", 1);
                    }

                    return held;
                }
                catch
                {
                    held.Dispose();
                    throw;
                }
            }

            if (!waiting)
            {
                reporter.Progress(activity, $"It is filling {folder}", 0);
            }

            cancellation.WaitHandle.WaitOne(PollInterval);
        }
    }

    private static FileStream? TryOpen(string path)
    {
        try
        {
            return new FileStream(
                path,
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.None,
                1,
                FileOptions.DeleteOnClose
            );
        }
        catch (IOException problem) when (problem.HResult == SharingViolation)
        {
            return null;
        }
    }

    // ERROR_SHARING_VIOLATION, or EWOULDBLOCK. Any other fault would never clear, so it is not waited for.
    private static int SharingViolation =>
        OperatingSystem.IsWindows() ? unchecked((int)0x80070020)
        : OperatingSystem.IsLinux() ? 11
        : 35;
}
