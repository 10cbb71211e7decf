namespace Qdf.Chemistry.Datasets;

/// <summary>The error ids of the named data sets.</summary>
internal static class DownloadErrors
{
    /// <summary>No data set has that name.</summary>
    public const string DatasetNotFound = nameof(DatasetNotFound);

    /// <summary>The qm9 folder under QDF_DATA holds several archives, and none has the published name.</summary>
    public const string AmbiguousArchive = nameof(AmbiguousArchive);

    /// <summary>No host gave the published file.</summary>
    public const string DownloadFailed = nameof(DownloadFailed);

    /// <summary>QDF_MIRROR holds something other than http or https addresses.</summary>
    public const string InvalidMirror = nameof(InvalidMirror);

    /// <summary>A data set's file cannot be read, or a download cannot be stored.</summary>
    public const string DatasetInaccessible = nameof(DatasetInaccessible);
}
