using System.Diagnostics;
using System.Text.Json;
using Qdf.Testing;

namespace Qdf.Benchmarks;

internal static class DensityFigures
{
    // With a margin of 3 Å, this gives the caffeine of the file 100 points along each axis.
    private const string Spacing = "0.1219";

    public static void Add(Report report, ModuleRunner module)
    {
        string caffeine = Path.Combine(AppContext.BaseDirectory, "caffeine.xyz");
        using var folder = new TempFolder();
        ModuleRunner.Cost ours = module.Cube(caffeine, Spacing);
        report.Add("densityPoints", "Caffeine's box", ours.Count, "points");
        report.Add("densitySeconds", "density, from the structure to a cube file", ours.Seconds, "s");
        report.Add("densityStartSeconds", "density, loading its libraries", ours.StartSeconds, "s");

        // One thread each, since psi4 is slower on two.
        using Process? psi4 = PythonTool.Start("make_cubes.py", caffeine, folder["cubes"], "--spacing", Spacing);
        if (psi4?.StandardOutput.ReadToEnd() is not { Length: > 0 } answer)
        {
            Console.WriteLine("psi4 is not measured without Debian's psi4, python3-openbabel and python3-rdkit.");
            return;
        }

        Times theirs = JsonSerializer.Deserialize<Times>(answer)!;
        report.Add("psi4ScfSeconds", "psi4, to its wavefunction", theirs.Scf, "s");
        report.Add("psi4BoxSeconds", "psi4, from there to a cube file", theirs.Box, "s");
        report.Aim("densityOverPsi4", (theirs.Scf + theirs.Box) / ours.Seconds, "10 or more");
    }

    private sealed record Times(double Scf, double Box);
}
