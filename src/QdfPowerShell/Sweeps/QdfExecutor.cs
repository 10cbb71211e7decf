namespace QdfPowerShell.Sweeps;

/// <summary>Where a sweep's trials run.</summary>
public enum QdfExecutor
{
    Local,
    Slurm,
}
