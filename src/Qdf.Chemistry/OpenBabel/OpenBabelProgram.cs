using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace Qdf.Chemistry.OpenBabel;

/// <param name="Complaint">
/// The last thing that it said on standard error, or how it ended if that was not normally.
/// </param>
/// <param name="Finished">False if it crashed or ran out of time. The output may then end anywhere.</param>
internal sealed record OpenBabelResult(string Output, string Complaint, bool Finished);

/// <summary>Runs obabel on data in standard input, so that nothing of the user's is on a command line.</summary>
/// <param name="SearchPath">The folders to look in, in place of PATH.</param>
/// <param name="Patience">What time limits are multiplied by.</param>
internal sealed record OpenBabelProgram(string? SearchPath = null, double Patience = 1)
{
    private const string Install =
        "Install it with 'apt install openbabel', 'brew install open-babel' or "
        + "'conda install -c conda-forge openbabel', or on Windows with its installer, and start PowerShell again.";

    /// <summary>The full path. Process.Start alone would also run a file of that name in the current folder.</summary>
    public string Locate() =>
        (SearchPath ?? Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Join(folder.Trim('"'), OperatingSystem.IsWindows() ? "obabel.exe" : "obabel"))
            .FirstOrDefault(file => Path.IsPathFullyQualified(file) && File.Exists(file))
        ?? throw new QdfException(
            OpenBabelErrors.OpenBabelNotFound,
            $"This needs Open Babel, and obabel is not on the path. {Install}"
        );

    public OpenBabelResult Run(
        IEnumerable<string> arguments,
        string input,
        TimeSpan limit,
        CancellationToken cancellation
    )
    {
        cancellation.ThrowIfCancellationRequested();
        using Process process = Start(arguments);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        stop.CancelAfter(limit * Patience);
        using CancellationTokenRegistration ending = stop.Token.Register(() => process.Kill(entireProcessTree: true));

        // Threads of their own, since the callers may be blocking all of the pool's.
        Task<string> output = OnThread(process.StandardOutput.ReadToEnd);
        Task<string> errors = OnThread(() => LastComplaint(process.StandardError));
        try
        {
            using Stream pipe = process.StandardInput.BaseStream;
            pipe.Write(Encoding.UTF8.GetBytes(input));
        }
        catch (IOException)
        {
            // It ended without reading everything, and the result says how.
        }

        process.WaitForExit();
        Task.WaitAll([output, errors], CancellationToken.None);
        cancellation.ThrowIfCancellationRequested();
        return process.ExitCode == 0
            ? new(output.Result, errors.Result, Finished: true)
            : new(
                output.Result,
                stop.IsCancellationRequested ? "It did not finish in time." : Crash(process, errors.Result),
                false
            );
    }

    private static string Crash(Process process, string complaint) =>
        $"It ended with code {process.ExitCode}. {complaint}".TrimEnd();

    private static Task<string> OnThread(Func<string> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private static string LastComplaint(StreamReader errors)
    {
        const int Longest = 200;
        string last = "";
        while (errors.ReadLine()?.Trim() is { } line)
        {
            bool routine = line is [] or ['=' or '*', ..] || line.EndsWith(" converted", StringComparison.Ordinal);
            last = routine ? last : string.Concat(line.Take(Longest).Where(letter => !char.IsControl(letter)));
        }

        return last;
    }

    private Process Start(IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(Locate(), arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            CreateNoWindow = true,

            // With OpenMP its force fields are ten times slower on small molecules, and do not repeat.
            Environment = { ["OMP_NUM_THREADS"] = "1" },
        };
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new QdfException(
                OpenBabelErrors.OpenBabelNotFound,
                $"Open Babel does not start. {error.Message} {Install}",
                null,
                error
            );
        }
    }
}
