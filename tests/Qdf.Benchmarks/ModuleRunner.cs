using System.Diagnostics;
using System.Text.Json;
using Qdf.Chemistry;

namespace Qdf.Benchmarks;

/// <summary>Measures the built module as users run it, each time in a new PowerShell, so that its peak memory is its own.</summary>
internal sealed class ModuleRunner(string moduleFolder, string pwsh)
{
    public double PredictionRate(Workload work) => work.Molecules.Count / Run("Predict", work.Source).Seconds;

    public Cost Train(Workload work) => Run("Train", work.Source);

    /// <summary>Streams one XYZ file that repeats the workload's molecules.</summary>
    public Cost Stream(Workload work, int count)
    {
        string[] frames = [.. work.Molecules.Select(molecule => Frame(molecule.Atoms))];
        return RunOnFile("Stream", Enumerable.Range(0, count).Select(n => frames[n % frames.Length]), count);
    }

    /// <summary>One input of molecules on a cubic lattice, close enough to lie within each other's cutoff.</summary>
    public Cost Cluster(Workload work, int atoms)
    {
        QdfMolecule unit = work.Molecules.First(molecule => molecule.AtomCount == 10);
        double Period(Func<QdfAtom, double> axis) => unit.Atoms.Max(axis) - unit.Atoms.Min(axis) + 2.5;
        (double x, double y, double z) = (Period(atom => atom.X), Period(atom => atom.Y), Period(atom => atom.Z));
        int side = (int)Math.Ceiling(Math.Cbrt(atoms / 10.0) - 1e-9);
        QdfAtom[] cluster =
        [
            .. from n in Enumerable.Range(0, atoms / 10)
               from atom in unit.Atoms
               select new QdfAtom(atom.AtomicNumber, atom.X + (n % side * x), atom.Y + (n / side % side * y), atom.Z + (n / side / side * z)),
        ];
        return RunOnFile("Predict", [Frame(cluster)], 1);
    }

    private static string Frame(IReadOnlyList<QdfAtom> atoms) =>
        $"{atoms.Count}\n\n{string.Join('\n', atoms.Select(atom => $"{atom.Element} {atom.X:F4} {atom.Y:F4} {atom.Z:F4}"))}";

    private Cost RunOnFile(string job, IEnumerable<string> frames, int expected)
    {
        string file = Path.Combine(Path.GetTempPath(), $"qdf-benchmark-{Guid.NewGuid():N}.xyz");
        try
        {
            File.WriteAllLines(file, frames);
            Cost cost = Run(job, file);
            return cost.Count == expected ? cost : throw new InvalidOperationException($"{job} gave {cost.Count} predictions for {expected} molecules.");
        }
        finally
        {
            File.Delete(file);
        }
    }

    private Cost Run(string job, string source)
    {
        string[] command =
        [
            .. pwsh.EndsWith(".dll", StringComparison.Ordinal) ? new[] { "dotnet", pwsh } : [pwsh],
            "-NoProfile", "-NonInteractive", "-File", Path.Combine(AppContext.BaseDirectory, "Measure-Module.ps1"), moduleFolder, job, source,
        ];
        using Process process = Process.Start(new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? JsonSerializer.Deserialize<Cost>(output)! : throw new InvalidOperationException($"The {job} job failed: {output}");
    }

    internal sealed record Cost(double Seconds, double Megabytes, int Count);
}
