using Qdf.Chemistry;

namespace QdfPowerShell.Predictions;

internal static class PredictionErrors
{
    /// <summary>The model's answer for a molecule is infinite or not a number.</summary>
    public const string PredictionNotFinite = "PredictionNotFinite";

    /// <summary>An input object is not a prediction.</summary>
    public const string NotAPrediction = "NotAPrediction";

    /// <summary>No prediction of a target has a reference to compare with.</summary>
    public const string ReferenceNotFound = "ReferenceNotFound";

    /// <summary>Predictions of one target come in units that do not convert into each other.</summary>
    public const string IncompatibleUnits = "IncompatibleUnits";

    public static QdfException NotFinite(QdfMolecule molecule, string what) =>
        new(PredictionNotFinite, $"The model gives no finite {what} for '{molecule.Id}'.", molecule.Source);
}
