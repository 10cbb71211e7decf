using System.Management.Automation;
using Qdf.Learning.Sweeps;

namespace QdfPowerShell.Sweeps;

/// <summary>Trials run in the PowerShell and the copy of the module that started the sweep.</summary>
internal static class PowerShellWorker
{
    private static readonly string Scripts = Path.GetFullPath(
        Path.Join(Path.GetDirectoryName(typeof(PowerShellWorker).Assembly.Location), "..", "scripts")
    );

    public static WorkerCommand Command { get; } =
        new(
            [.. Program(), "-NoProfile", "-NonInteractive", "-File", Path.Join(Scripts, "Start-Trial.ps1")],
            Path.Join(Scripts, "slurm-task.sh")
        );

    // As a .NET tool, PowerShell is a DLL that dotnet runs. Inside another program, its own executable may lie beside
    // it or on the PATH.
    private static string[] Program()
    {
        string home = Path.GetDirectoryName(typeof(PSObject).Assembly.Location)!;
        string executable = Path.Join(home, OperatingSystem.IsWindows() ? "pwsh.exe" : "pwsh");
        return Path.GetFileNameWithoutExtension(Environment.ProcessPath) switch
        {
            "pwsh" => [Environment.ProcessPath!],
            "dotnet" when File.Exists(Path.Join(home, "pwsh.dll")) =>
            [
                Environment.ProcessPath!,
                Path.Join(home, "pwsh.dll"),
            ],
            _ => [File.Exists(executable) ? executable : "pwsh"],
        };
    }
}
