namespace Qdf.Chemistry.Formats;

/// <summary>Gives molecules one more label, or a new value for one that they have.</summary>
internal sealed class LabelSetter
{
    private readonly string _name;
    private readonly string? _unit;
    private readonly bool _keepForces;
    private readonly IReporter _reporter;

    /// <param name="keepForces">Whether the label is the energy that a molecule's forces and stress belong to.</param>
    public LabelSetter(string name, string? unit, bool keepForces, IReporter reporter)
    {
        if (string.IsNullOrWhiteSpace(name) || RecordFields.IsReserved(name))
        {
            throw new QdfException(
                DataErrors.InvalidInput,
                $"{Words.Quote(name)} cannot name a label: files use it for something else."
            );
        }

        (_name, _unit, _keepForces, _reporter) = (
            name,
            unit is null ? null : UnitText.Find(unit, name) ?? unit,
            keepForces,
            reporter
        );
    }

    /// <summary>The copy, or null after reporting why there is none.</summary>
    /// <param name="value">A number, or its text with a decimal point.</param>
    public QdfMolecule? Apply(QdfMolecule molecule, object? value)
    {
        string text = Convert.ToString(value, System.Globalization.CultureInfo.InvariantCulture) ?? "";
        if (!NumberText.TryParse(text, out double number) || !double.IsFinite(number))
        {
            return text == ""
                ? LeaveOut(molecule, DataErrors.MissingLabel, $"There is no value for {Words.Quote(_name)}.")
                : LeaveOut(molecule, DataErrors.InvalidNumber, $"{Words.Quote(text)} is not one finite number.");
        }

        if (CarryDerivatives(molecule) is not { } carried)
        {
            return LeaveOut(
                molecule,
                DataErrors.MixedUnits,
                "-KeepForces needs a -Unit that the unit of the forces converts to."
            );
        }

        return carried.WithLabel(_name, number, _unit);
    }

    private QdfMolecule? CarryDerivatives(QdfMolecule molecule)
    {
        if (_keepForces && molecule.HasDerivatives())
        {
            string? before = molecule.EnergyLabel is { } label ? molecule.Units.GetValueOrDefault(label) : null;
            return (before is null ? 1 : EnergyUnits.Factor(before, _unit)) is { } factor
                ? molecule.WithScaledDerivatives(factor) with
                {
                    EnergyLabel = _name,
                }
                : null;
        }

        if (!molecule.HasDerivativesOf(_name))
        {
            return molecule;
        }

        RepeatedWarnings
            .For(_reporter)
            .Once($"Forces and stress are dropped with the old {Words.Quote(_name)}. -KeepForces keeps them.");
        return molecule.WithoutDerivatives();
    }

    private QdfMolecule? LeaveOut(QdfMolecule molecule, string errorId, string cause)
    {
        _reporter.Fail(DataErrors.LeftOut(molecule.Id, errorId, cause, molecule.Source));
        return null;
    }
}
