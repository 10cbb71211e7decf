using System.Diagnostics;
using Qdf.Chemistry;
using Qdf.Testing;

namespace Qdf.Benchmarks;

/// <summary>GFN2-xTB's gradients on one thread, in a process that is already running.</summary>
internal sealed class XtbContender(Process xtb) : IContender
{
    /// <summary>Null without Debian's libxtb6 and its Python packages.</summary>
    public static XtbContender? Start(IEnumerable<QdfMolecule> molecules)
    {
        using var folder = new TempFolder();
        File.WriteAllLines(folder["molecules.xyz"], molecules.Select(ModuleRunner.Frame));
        return PythonTool.Start("time_xtb.py", folder["molecules.xyz"]) is { } xtb && xtb.StandardOutput.ReadLine() is not null ? new(xtb) : null;
    }

    public long Run(CancellationToken stop)
    {
        long done = 0;
        for (; !stop.IsCancellationRequested; done++)
        {
            xtb.StandardInput.WriteLine();
            _ = xtb.StandardOutput.ReadLine() ?? throw new InvalidOperationException("xTB stopped.");
        }

        return done;
    }

    public void Dispose()
    {
        xtb.StandardInput.Close();
        xtb.WaitForExit();
        xtb.Dispose();
    }
}
