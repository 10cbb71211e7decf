namespace Qdf.Chemistry;

internal static class LengthUnits
{
    /// <summary>CODATA 2018.</summary>
    public const double AngstromsPerBohr = 0.529177210903;
}
