using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Prediction;
using Qdf.Learning.Relaxation;
using QdfPowerShell.Predictions;
using QdfPowerShell.Relaxation;

namespace QdfPowerShell.Jobs;

/// <summary>
/// Puts what jobs found into the wanted unit. It warns about the first few that went wrong by name, and sums up the
/// rest.
/// </summary>
/// <param name="perElectronVolt">What to multiply an energy in eV by.</param>
internal sealed class JobReport(
    string model,
    string? unit,
    double perElectronVolt,
    DomainWatch domain,
    IReporter reporter
)
{
    private const int NamedMolecules = 3;

    private readonly OrderedDictionary<string, long> _faults = [];
    private long _count;

    public string Model => model;

    public string? Solvent { get; init; }

    public string? Unit => unit;

    public double InUnit(double electronVolts) => perElectronVolt * electronVolts;

    public double? InUnit(double? electronVolts) => perElectronVolt * electronVolts;

    // A bare proton's energy is exact, and no model's.
    public DomainFaults Flags(SurfacePoint point) =>
        point is { Energy: 0, Uncertainty: 0 } ? DomainFaults.None : domain.Check(point.Molecule, point.Flags);

    /// <param name="asGiven">Whether it was not to be relaxed.</param>
    public QdfRelaxedMolecule Describe(QdfMolecule start, Relaxed end, bool asGiven = false)
    {
        _count++;
        string force = FormattableString.Invariant($"a force of {end.MaxForce:G3} eV/Å is left");
        if (!end.Converged && !end.Collapsed)
        {
            string fault = asGiven ? "is not stationary" : $"did not converge in {end.Steps} steps";
            Warn(start, asGiven ? "are not stationary" : "did not converge", $"{fault}: {force}.");
        }

        BondChanges changes = BondChanges.Between(start, end.Molecule);
        if (changes.Any)
        {
            Warn(start, "changed their bonds", $"changed its bonds in relaxing: it {changes}.");
        }

        QdfMolecule labelled = end
            .Molecule.WithLabel(QdfRelaxedMolecule.RelaxedEnergy, InUnit(end.Energy), unit)
            .WithLabel(nameof(end.Converged), end.Converged ? 1 : 0, null);
        return new QdfRelaxedMolecule(labelled)
        {
            Bonding = changes.Any ? null : labelled.Bonding,
            Energy = InUnit(end.Energy),
            Uncertainty = InUnit(end.Point.Uncertainty),
            Unit = unit,
            Model = model,
            Solvent = Solvent,
            Converged = end.Converged,
            Steps = end.Steps,
            MaxForce = end.MaxForce,
            BondsChanged = changes.Any,
            Flags = Flags(end.Point),
        };
    }

    /// <param name="kind">Follows "3 of 10 molecules".</param>
    /// <param name="fault">Follows the molecule's name.</param>
    public void Warn(QdfMolecule molecule, string kind, string fault)
    {
        if ((_faults[kind] = _faults.GetValueOrDefault(kind) + 1) <= NamedMolecules)
        {
            reporter.Warn($"'{molecule.Id}'{(molecule.Source is null ? "" : $" ({molecule.Source})")} {fault}");
        }
    }

    public void Summarize()
    {
        foreach ((string kind, long count) in _faults.Where(fault => fault.Value > NamedMolecules))
        {
            reporter.Warn($"{count} of {_count} molecules {kind}. Only the first {NamedMolecules} were named.");
        }
    }
}
