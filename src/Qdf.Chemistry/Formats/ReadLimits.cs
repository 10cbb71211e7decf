namespace Qdf.Chemistry.Formats;

/// <summary>Bounds that lie far above real use, so that a broken file cannot exhaust memory or time.</summary>
internal static class ReadLimits
{
    public const int Atoms = 1_000_000;
    public const int Labels = 10_000;
    public const int Cells = 200_000_000;
    public const int Voxels = 128_000_000;
    public const int LineLength = 1_000_000;
    public const int BlankLines = 1_000_000;
    public const int FaultsInARow = 1_000;
    public const double Coordinate = 1e8;

    /// <summary>
    /// An archive may unpack to this, or to <see cref="UnpackedRatio"/> times its size if that is more.
    /// </summary>
    public const long UnpackedBytes = 512L << 20;
    public const int UnpackedRatio = 200;
    public const int ArchiveDepth = 4;

    /// <summary>For what must be held whole: a label file, or a zip file inside another archive.</summary>
    public const int InMemoryBytes = 512 << 20;
}
