namespace Qdf.Chemistry.OpenBabel;

/// <summary>The error ids of work that needs Open Babel.</summary>
public static class OpenBabelErrors
{
    /// <summary>The program obabel is not on the path, or does not start.</summary>
    public const string OpenBabelNotFound = nameof(OpenBabelNotFound);

    /// <summary>Open Babel could not read a Z-matrix, crashed, or did not finish.</summary>
    public const string ConversionFailed = nameof(ConversionFailed);
}
