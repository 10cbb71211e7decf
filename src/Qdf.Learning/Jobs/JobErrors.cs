using Qdf.Chemistry;

namespace Qdf.Learning.Jobs;

internal static class JobErrors
{
    /// <summary>The model has no finite energy or forces for a structure that a job needs.</summary>
    public const string PredictionNotFinite = nameof(PredictionNotFinite);

    /// <summary>A constraint does not fit its molecule, cannot be met, or is one that the job cannot hold.</summary>
    public const string InvalidConstraint = nameof(InvalidConstraint);

    /// <summary>A scan has no end, or too many points.</summary>
    public const string InvalidScan = nameof(InvalidScan);

    /// <summary>A step of dynamics did not conserve energy at all.</summary>
    public const string DynamicsBlewUp = nameof(DynamicsBlewUp);

    /// <summary>The text is no reaction SMILES.</summary>
    public const string InvalidReaction = nameof(InvalidReaction);

    /// <summary>The two sides differ in atoms or charge.</summary>
    public const string UnbalancedReaction = nameof(UnbalancedReaction);

    /// <param name="cause">Follows the molecule's name.</param>
    public static QdfException Of(QdfMolecule molecule, string errorId, FormattableString cause) =>
        new(errorId, $"'{molecule.Id}' {FormattableString.Invariant(cause)}", molecule.Source);
}
