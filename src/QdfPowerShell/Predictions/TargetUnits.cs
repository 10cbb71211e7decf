using Qdf.Chemistry;
using Qdf.Chemistry.Formats;

namespace QdfPowerShell.Predictions;

/// <summary>
/// Settles one unit for each target: the wanted one if the target's first unit converts into it, or else that first
/// unit.
/// </summary>
internal sealed class TargetUnits(string? wanted, IReporter reporter)
{
    private readonly Dictionary<string, string?> _units = new(StringComparer.OrdinalIgnoreCase);
    private readonly string? _wanted = wanted is null
        ? null
        : EnergyUnits.Find(wanted)
            ?? throw new QdfException(
                DataErrors.UnknownUnit,
                $"'{wanted}' is not an energy unit. Use {string.Join(", ", EnergyUnits.Names)}."
            );

    public static string Describe(string? unit) => unit ?? "an unknown unit";

    /// <summary>The target's unit, and what to multiply a value in <paramref name="unit"/> by.</summary>
    public (string? Unit, double Factor) Convert(string target, string? unit)
    {
        if (!_units.TryGetValue(target, out string? settled))
        {
            bool converts = _wanted is not null && EnergyUnits.Factor(unit, _wanted) is not null;
            _units[target] = settled = converts ? _wanted : unit;
            if (_wanted is not null && !converts)
            {
                reporter.Warn(
                    $"{target} is in {Describe(unit)}, which does not convert into {_wanted}. "
                        + "Its values stay as they are."
                );
            }
        }

        return (
            settled,
            EnergyUnits.Factor(unit, settled)
                ?? throw new QdfException(
                    PredictionErrors.IncompatibleUnits,
                    $"{target} comes both in {Describe(settled)} and in {Describe(unit)}, which cannot be compared."
                )
        );
    }
}
