using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Prediction;
using Qdf.Learning.Relaxation;
using QdfPowerShell.Predictions;

namespace QdfPowerShell.Relaxation;

/// <summary>
/// Describes finished relaxations. It warns about the first few that went wrong by name, and sums up the rest.
/// </summary>
internal sealed class RelaxationReport(EnergySurface surface, TargetUnits units, DomainWatch domain, IReporter reporter)
{
    // Labels, so that a saved file keeps the outcome.
    private const string EnergyLabel = "RelaxedEnergy",
        ConvergedLabel = "Converged";

    private const int NamedMolecules = 3;

    private readonly (string? Name, double Factor) _unit = units.Convert(surface.Target.Name, surface.Target.Unit);
    private long _unconverged,
        _changed;

    public long Count { get; private set; }

    public QdfRelaxedMolecule Describe(QdfMolecule start, Descent descent)
    {
        Count++;
        QdfMolecule end = descent.Point.Molecule;
        string name = $"'{start.Id}'{(start.Source is null ? "" : $" ({start.Source})")}";
        if (!descent.Converged && ++_unconverged <= NamedMolecules)
        {
            reporter.Warn(
                FormattableString.Invariant(
                    $"{name} did not converge in {descent.Steps} steps: a force of {descent.MaxForce:G3} eV/Å is left."
                )
            );
        }

        BondChanges changes = BondChanges.Between(start, end);
        if (changes.Any && ++_changed <= NamedMolecules)
        {
            reporter.Warn($"{name} changed its bonds in relaxing: it {changes}.");
        }

        double energy = _unit.Factor * descent.Point.Energy / surface.ElectronVolts;
        return new QdfRelaxedMolecule(
            end.WithLabel(EnergyLabel, energy, _unit.Name).WithLabel(ConvergedLabel, descent.Converged ? 1 : 0, null)
        )
        {
            Bonding = changes.Any ? null : end.Bonding,
            Energy = energy,
            Unit = _unit.Name,
            Converged = descent.Converged,
            Steps = descent.Steps,
            MaxForce = descent.MaxForce,
            BondsChanged = changes.Any,
            Flags = domain.Check(end),
        };
    }

    public void Summarize()
    {
        foreach (
            (long count, string fault) in new[]
            {
                (_unconverged, "did not converge"),
                (_changed, "changed their bonds"),
            }
        )
        {
            if (count > NamedMolecules)
            {
                reporter.Warn($"{count} of {Count} molecules {fault}. Only the first {NamedMolecules} were named.");
            }
        }
    }
}
