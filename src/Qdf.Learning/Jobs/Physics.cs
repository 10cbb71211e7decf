namespace Qdf.Learning.Jobs;

/// <summary>Constants of CODATA 2018, in eV, Å, fs, K and daltons.</summary>
internal static class Physics
{
    public const double Boltzmann = 8.617333262e-5;
    public const double ReducedPlanck = 0.6582119569;

    /// <summary>In eV fs²/Å².</summary>
    public const double Dalton = 103.642696527;

    /// <summary>The energy of 1 cm⁻¹.</summary>
    public const double Wavenumber = 1.239841984e-4;

    /// <summary>In eV/Å³.</summary>
    public const double Atmosphere = 101325 / 1.602176634e11;

    public const double KcalPerMol = 1 / 23.060547830619;
    public const double RoomTemperature = 298.15;

    /// <summary>The pressure, in atm, at which an ideal gas has 1 mol/L.</summary>
    public static double OneMolar(double temperature) => 0.082057366 * temperature;
}
