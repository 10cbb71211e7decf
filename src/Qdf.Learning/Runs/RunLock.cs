using Qdf.Chemistry;

namespace Qdf.Learning.Runs;

/// <summary>
/// An operating-system lock on a file in the run folder. It dies with its process, so it is never stale.
/// </summary>
internal static class RunLock
{
    private const int Attempts = 10;

    /// <summary>Creates the folder and locks it until the result is disposed.</summary>
    public static IDisposable Acquire(RunFolder folder)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                Directory.CreateDirectory(folder.Path);
                var held = new FileStream(folder.LockPath, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
                return ProveWritable(folder, held);
            }
            catch (IOException problem) when (IsHeld(problem))
            {
                if (attempt == Attempts)
                {
                    throw new QdfException(
                        RunErrors.RunLocked,
                        "Another run is using this folder. Wait for it, or choose another -RunPath.",
                        new(folder.Path),
                        problem
                    );
                }

                // A reader of the state holds the lock for an instant.
                Thread.Sleep(5 * attempt);
            }
            catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
            {
                throw new QdfException(
                    RunErrors.RunFolderUnwritable,
                    $"The run folder cannot be written: {problem.Message}",
                    new(folder.Path),
                    problem
                );
            }
        }
    }

    /// <summary>
    /// Tells <paramref name="read"/> whether a run holds the folder. If none does, none can start until it returns.
    /// </summary>
    public static T Observe<T>(RunFolder folder, Func<bool, T> read)
    {
        FileStream? shared = null;
        bool held = false;
        try
        {
            shared = new FileStream(folder.LockPath, FileMode.Open, FileAccess.Read, FileShare.Read);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            held = IsHeld(problem);
        }

        using (shared)
        {
            return read(held);
        }
    }

    /// <summary>EWOULDBLOCK on Linux and macOS, ERROR_SHARING_VIOLATION on Windows.</summary>
    private static bool IsHeld(Exception problem) =>
        problem.HResult
        == (
            OperatingSystem.IsWindows() ? unchecked((int)0x80070020)
            : OperatingSystem.IsLinux() ? 11
            : 35
        );

    /// <summary>An old lock file opens even in a folder that takes no new file, or on a full disk.</summary>
    private static FileStream ProveWritable(RunFolder folder, FileStream held)
    {
        try
        {
            string probe = folder.LockPath + ".probe";
            File.WriteAllBytes(probe, [0]);
            HeldFiles.Delete(probe);
            return held;
        }
        catch
        {
            held.Dispose();
            throw;
        }
    }
}
