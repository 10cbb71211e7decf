using System.ComponentModel;
using System.Diagnostics;
using Qdf.Chemistry;
using Qdf.Testing;

namespace Qdf.Benchmarks;

/// <summary>A program of quantum chemistry, run as its users run it.</summary>
internal static class PeerProgram
{
    /// <summary>From start to end, in a folder of its own. Null if it is not on the path.</summary>
    /// <param name="result">A file that it must write.</param>
    public static double? Seconds(string program, QdfMolecule molecule, string result, params string[] arguments)
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder["input.xyz"], $"{ModuleRunner.Frame(molecule)}\n");
        string threads = $"{Environment.ProcessorCount}";
        var start = new ProcessStartInfo(program, ["input.xyz", .. arguments])
        {
            WorkingDirectory = Path.GetDirectoryName(folder["input.xyz"]),
            RedirectStandardOutput = true,
            Environment = { ["OMP_NUM_THREADS"] = threads, ["OPENBLAS_NUM_THREADS"] = "1" },
        };
        try
        {
            var clock = Stopwatch.StartNew();
            using Process process = Process.Start(start)!;
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 && File.Exists(folder[result])
                ? clock.Elapsed.TotalSeconds
                : throw new InvalidOperationException(
                    $"{program} failed: {output[Math.Max(0, output.Length - 2000)..]}"
                );
        }
        catch (Win32Exception)
        {
            Console.WriteLine($"{program} is not measured, since it is not on the path.");
            return null;
        }
    }
}
