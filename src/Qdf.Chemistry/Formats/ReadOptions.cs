using Qdf.Chemistry.OpenBabel;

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

    /// <summary>The column of a table of SMILES that holds them, where its heading does not say.</summary>
    internal string? SmilesColumn { get; init; }

    /// <summary>The most conformers of a SMILES. Null gives one, without a number in its id.</summary>
    internal int? Conformers { get; init; }

    /// <summary>The column of a table of SMILES that holds the ids.</summary>
    internal string? IdColumn { get; init; }

    /// <summary>The labels that were asked for by name, if any were.</summary>
    internal IReadOnlyList<string>? Properties { get; init; }

    /// <summary>Whether only the largest part of a SMILES is built.</summary>
    internal bool LargestFragment { get; init; }

    /// <summary>Whether a density keeps all the values of its cube file in memory.</summary>
    internal bool KeepsGrids { get; init; }

    internal OpenBabelProgram OpenBabel { get; init; } = new();

    internal long UnpackedBytes { get; init; } = ReadLimits.UnpackedBytes;

    internal bool Wants(string label) => Properties?.Contains(label, StringComparer.OrdinalIgnoreCase) != false;
}
