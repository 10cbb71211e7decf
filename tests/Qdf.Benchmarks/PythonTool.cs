using System.ComponentModel;
using System.Diagnostics;

namespace Qdf.Benchmarks;

internal static class PythonTool
{
    /// <summary>
    /// Starts a script of the folder tools in Debian's Python, on one thread. Null where there is none.
    /// </summary>
    public static Process? Start(string script, params string[] arguments)
    {
        try
        {
            return Process.Start(
                new ProcessStartInfo(
                    "/usr/bin/python3",
                    ["-B", Path.Combine(AppContext.BaseDirectory, script), .. arguments]
                )
                {
                    RedirectStandardInput = true,
                    RedirectStandardOutput = true,
                    Environment = { ["OMP_NUM_THREADS"] = "1" },
                }
            );
        }
        catch (Win32Exception)
        {
            return null;
        }
    }
}
