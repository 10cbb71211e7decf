using System.Diagnostics;

namespace Qdf.Chemistry;

/// <summary>
/// Windows refuses to replace or delete a file while anyone reads it, be it Get-QdfRun or a virus scanner, and to open
/// one that is being replaced. Both pass in a moment.
/// </summary>
internal static class HeldFiles
{
    private const int SharingViolation = unchecked((int)0x80070020);

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(OperatingSystem.IsWindows() ? 10 : 0);

    public static void Replace(string source, string destination) =>
        Retry(() => File.Move(source, destination, overwrite: true), Patience);

    public static void Delete(string path) => Retry(() => File.Delete(path), Patience);

    /// <summary>Does not stand in the way of a run that replaces the file.</summary>
    public static FileStream OpenRead(string path)
    {
        FileStream? stream = null;
        Retry(
            () => stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete),
            Patience / 10
        );
        return stream!;
    }

    public static void Retry(Action use, TimeSpan patience)
    {
        static bool IsRefusal(Exception error) =>
            error is UnauthorizedAccessException or IOException { HResult: SharingViolation };
        for (var clock = Stopwatch.StartNew(); ; )
        {
            try
            {
                use();
                return;
            }
            catch (Exception error) when (IsRefusal(error) && clock.Elapsed < patience)
            {
                // At random, so as not to keep step with a reader that polls.
                Thread.Sleep(Random.Shared.Next(1, 20));
            }
        }
    }
}
