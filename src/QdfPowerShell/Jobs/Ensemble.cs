namespace QdfPowerShell.Jobs;

public enum Ensemble
{
    /// <summary>At constant temperature, with a Langevin thermostat.</summary>
    Nvt,

    /// <summary>At constant energy.</summary>
    Nve,
}
