namespace QdfPowerShell.Fields;

internal static class FieldErrors
{
    /// <summary>The grid or box would have more points than the limit.</summary>
    public const string TooManyPoints = "TooManyPoints";

    /// <summary>The model has fewer orbitals than the number asked for.</summary>
    public const string OrbitalNotFound = "OrbitalNotFound";

    /// <summary>Several fields were sent to one cube file.</summary>
    public const string SeveralFields = "SeveralFields";
}
