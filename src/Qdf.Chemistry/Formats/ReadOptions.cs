namespace Qdf.Chemistry.Formats;

public enum LengthUnit
{
    Angstrom,
    Bohr,
}

public sealed record ReadOptions
{
    /// <summary>The unit of coordinates in files that do not state theirs. Molecules always come out in Å.</summary>
    public LengthUnit LengthUnit { get; init; }

    /// <summary>Whether a folder's subfolders are read too.</summary>
    public bool Recurse { get; init; }

    /// <summary>The label file, which a folder may hold without being reported for it.</summary>
    internal string? LabelPath { get; init; }

    internal long UnpackedBytes { get; init; } = ReadLimits.UnpackedBytes;
}
