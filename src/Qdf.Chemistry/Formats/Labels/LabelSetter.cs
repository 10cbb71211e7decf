namespace Qdf.Chemistry.Formats;

/// <summary>Gives molecules one more label, or a new value for one that they have.</summary>
/// <param name="keepForces">Whether the label is the energy that a molecule's forces and stress belong to.</param>
internal sealed class LabelSetter(string name, string? unit, bool keepForces, IReporter reporter)
{
    private readonly string? _unit = unit is null ? null : UnitText.Find(unit, name) ?? unit;

    private readonly string _name =
        string.IsNullOrWhiteSpace(name) || RecordFields.IsReserved(name)
            ? throw new QdfException(InvalidInput, $"{Quote(name)} cannot name a label: files use it otherwise.")
            : name;

    /// <summary>The copy, or null after reporting why there is none.</summary>
    /// <param name="value">A number, or its text with a decimal point.</param>
    public QdfMolecule? Apply(QdfMolecule molecule, object? value)
    {
        string text = NumberText.Invariant(value);
        return text == "" ? reporter.LeaveOut(molecule, MissingLabel, $"There is no value for {Quote(_name)}.")
            : NumberText.TryParse(text, out double number) && double.IsFinite(number)
                ? CarryDerivatives(molecule)?.WithLabel(_name, number, _unit)
            : reporter.LeaveOut(molecule, InvalidNumber, $"{Quote(text)} is not one finite number.");
    }

    private QdfMolecule? CarryDerivatives(QdfMolecule molecule)
    {
        if (keepForces && molecule.HasDerivatives())
        {
            const string Cause = "-KeepForces needs a -Unit that the unit of the forces converts to.";
            string? before = molecule.Units.GetValueOrDefault(molecule.EnergyLabel ?? "");
            return (before is null ? 1 : EnergyUnits.Factor(before, _unit)) is { } factor
                ? (molecule with { EnergyLabel = _name }).WithScaledDerivatives(factor)
                : reporter.LeaveOut(molecule, MixedUnits, Cause);
        }

        if (molecule.HasDerivativesOf(_name))
        {
            reporter.WarnOnce($"Forces and stress are dropped with the old {Quote(_name)}. -KeepForces keeps them.");
            return molecule.WithoutDerivatives();
        }

        return molecule;
    }
}
