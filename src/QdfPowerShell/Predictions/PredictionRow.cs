using System.Globalization;
using System.Management.Automation;
using Qdf.Chemistry;

namespace QdfPowerShell.Predictions;

/// <summary>
/// A prediction as it arrives in a pipeline: the object itself, its copy from a job, or a row from Import-Csv.
/// </summary>
internal readonly record struct PredictionRow(
    string Target,
    string? Unit,
    double Value,
    double? Reference,
    int? AtomCount,
    string? Model
)
{
    public double? Uncertainty { get; private init; }

    public double? ForceMae { get; private init; }

    public double? ForceRmse { get; private init; }

    public static bool Fits(PSObject input) =>
        input.BaseObject is QdfPrediction
        || (input.Properties["Value"] is not null && input.Properties["Reference"] is not null);

    public static PredictionRow From(PSObject input)
    {
        if (input.BaseObject is QdfPrediction prediction)
        {
            return new(
                prediction.Target,
                prediction.Unit,
                prediction.Value,
                prediction.Reference,
                prediction.AtomCount,
                prediction.Model
            )
            {
                Uncertainty = prediction.Uncertainty,
                ForceMae = prediction.ForceMae,
                ForceRmse = prediction.ForceRmse,
            };
        }

        return Fits(input) && Text(input, "Target") is { } target && Number(input, "Value") is { } value
            ? new(
                target,
                Text(input, "Unit"),
                value,
                Number(input, "Reference"),
                (int?)Number(input, "AtomCount"),
                Text(input, "Model")
            )
            {
                Uncertainty = Number(input, "Uncertainty"),
                ForceMae = Number(input, "ForceMae"),
                ForceRmse = Number(input, "ForceRmse"),
            }
            : throw new QdfException(
                PredictionErrors.NotAPrediction,
                $"A {input.BaseObject.GetType().Name} without a Target, Value and Reference is not a prediction. "
                    + "Pipe it through Invoke-QdfPrediction first."
            );
    }

    public static string? Text(PSObject input, string property) =>
        Convert.ToString(input.Properties[property]?.Value, CultureInfo.InvariantCulture) is { Length: > 0 } text
            ? text
            : null;

    /// <summary>Export-Csv writes the decimal comma of the current culture and never groups digits.</summary>
    public static double? Number(PSObject input, string property) =>
        Text(input, property) switch
        {
            null => null,
            string text
                when double.TryParse(
                    text.Replace(',', '.'),
                    NumberStyles.Float,
                    CultureInfo.InvariantCulture,
                    out double number
                ) && double.IsFinite(number) => number,
            string text => throw new QdfException(
                PredictionErrors.NotAPrediction,
                $"{property} is '{text}', which is not a finite number."
            ),
        };
}
