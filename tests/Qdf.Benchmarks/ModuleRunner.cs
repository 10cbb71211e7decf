using System.Diagnostics;
using System.Text.Json;
using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Storage;
using Qdf.Testing;

namespace Qdf.Benchmarks;

/// <summary>
/// Measures the built module as users run it, each time in a new PowerShell, so that its peak memory is its own.
/// </summary>
internal sealed class ModuleRunner(string moduleFolder, string pwsh)
{
    /// <summary>From memory: energies with the default model, or forces too with the one given.</summary>
    public ProcessContender Predict(QdfMolecule[] molecules, QdfModel? forces = null, string device = "cpu")
    {
        using var folder = new TempFolder();
        string[] model = forces is null ? [] : [folder["model.safetensors"]];
        Array.ForEach(model, path => ModelFile.Write(forces!, path));
        return ProcessContender.Start(molecules, file => Start("Predict", [file, .. model, "-Device", device]))
            ?? throw new InvalidOperationException("The Predict job failed.");
    }

    /// <summary>With the default model, from one XYZ file that repeats the molecules.</summary>
    public Cost Stream(QdfMolecule[] molecules, int count)
    {
        using var folder = new TempFolder();
        string[] frames = Array.ConvertAll(molecules, Frame);
        File.WriteAllLines(folder["input.xyz"], Enumerable.Range(0, count).Select(n => frames[n % frames.Length]));
        Cost cost = Run("Stream", folder["input.xyz"]);
        return cost.Count == count
            ? cost
            : throw new InvalidOperationException($"Stream gave {cost.Count} predictions for {count} molecules.");
    }

    /// <summary>With a shipped model, once warm.</summary>
    public Cost Relax(QdfMolecule[] molecules, string model, string device)
    {
        using var folder = new TempFolder();
        File.WriteAllLines(folder["input.xyz"], molecules.Select(Frame));
        return Run("Relax", folder["input.xyz"], model, "-Device", device);
    }

    /// <summary>Its count is that of the points.</summary>
    public Cost Cube(string path, string spacing) => Run("Cube", path, "density", spacing);

    public QdfModel Shipped(string name) => ModelFile.Read(Path.Combine(moduleFolder, "models", $"{name}.safetensors"));

    public Cost Train(Workload work) => Run("Train", work.Source);

    public static string Frame(QdfMolecule molecule) =>
        $"{molecule.AtomCount}\n\n"
        + string.Join('\n', molecule.Atoms.Select(atom => $"{atom.Element} {atom.X:F4} {atom.Y:F4} {atom.Z:F4}"));

    private Process Start(string job, params string[] inputs)
    {
        string[] command =
        [
            .. pwsh.EndsWith(".dll", StringComparison.Ordinal) ? new[] { "dotnet", pwsh } : [pwsh],
            "-NoProfile",
            "-NonInteractive",
            "-File",
            Path.Combine(AppContext.BaseDirectory, "Measure-Module.ps1"),
            moduleFolder,
            job,
            .. inputs,
        ];
        return Process.Start(
            new ProcessStartInfo(command[0], command[1..])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
            }
        )!;
    }

    private Cost Run(string job, params string[] inputs)
    {
        using Process process = Start(job, inputs);
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? JsonSerializer.Deserialize<Cost>(output)!
            : throw new InvalidOperationException($"The {job} job failed: {output}");
    }

    internal sealed record Cost(double Seconds, double Megabytes, int Count, double StartSeconds);
}
