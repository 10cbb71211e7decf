namespace Qdf.Chemistry.Smiles;

/// <summary>The error ids of SMILES.</summary>
public static class SmilesErrors
{
    /// <summary>The text is not the SMILES of a molecule, or uses a notation that is not supported.</summary>
    public const string InvalidSmiles = nameof(InvalidSmiles);

    /// <summary>No geometry was found that has the bonds and stereochemistry of the SMILES.</summary>
    public const string EmbeddingFailed = nameof(EmbeddingFailed);

    internal static QdfException Invalid(string cause) => new(InvalidSmiles, $"The SMILES is not valid: {cause}.");
}
