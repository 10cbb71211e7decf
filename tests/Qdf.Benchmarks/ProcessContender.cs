using System.Diagnostics;
using Qdf.Chemistry;
using Qdf.Testing;

namespace Qdf.Benchmarks;

/// <summary>
/// A process that is already running. For each line that it is sent, it does some molecules and answers with their
/// number.
/// </summary>
internal sealed class ProcessContender(Process process) : IContender
{
    /// <summary>As it was after the last turn.</summary>
    public double PeakMegabytes { get; private set; }

    /// <summary>Null if the process ends before it writes a first line, which says that it is ready.</summary>
    /// <param name="start">From the path of an XYZ file of the molecules.</param>
    public static ProcessContender? Start(IEnumerable<QdfMolecule> molecules, Func<string, Process?> start)
    {
        using var folder = new TempFolder();
        File.WriteAllLines(folder["molecules.xyz"], molecules.Select(ModuleRunner.Frame));
        return start(folder["molecules.xyz"]) is { } process && process.StandardOutput.ReadLine() is not null
            ? new(process)
            : null;
    }

    public long Run(CancellationToken stop)
    {
        long done = 0;
        while (!stop.IsCancellationRequested)
        {
            process.StandardInput.WriteLine();
            done += long.Parse(
                process.StandardOutput.ReadLine()
                    ?? throw new InvalidOperationException("A contender's process stopped."),
                null
            );
        }

        process.Refresh();
        PeakMegabytes = process.PeakWorkingSet64 / (double)(1 << 20);
        return done;
    }

    public void Dispose()
    {
        process.StandardInput.Close();
        process.WaitForExit();
        process.Dispose();
    }
}
