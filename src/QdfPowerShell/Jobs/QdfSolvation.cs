using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Solvation;
using QdfPowerShell.Relaxation;

namespace QdfPowerShell.Jobs;

/// <summary>A molecule's lowest conformer in a solvent, with the solvation free energy of all its conformers.</summary>
public sealed record QdfSolvation : QdfRelaxedMolecule
{
    internal QdfSolvation(QdfMolecule start, Solvated found, JobReport report)
        : base(report.Describe(start, found.Conformers[0].Relaxed))
    {
        (Value, Conformers) = (report.InUnit(found.FreeEnergy), found.Conformers.Length);

        // The errors of the gas's energy cancel.
        Uncertainty = report.InUnit(found.Conformers[0].Relaxed.Point.SolvationUncertainty);
        Flags |= found.InGas.Point.Flags;
        if (BondChanges.Between(this, found.InGas.Molecule) is { Any: true } changes)
        {
            BondsChanged = true;
            report.Warn(start, "are other molecules in the gas", $"is another molecule in the gas: it {changes}.");
        }
    }

    /// <summary>From 1 M in the gas to 1 M in solution, at 298.15 K. The Uncertainty is that of this value.</summary>
    public double Value { get; }

    public int Conformers { get; }

    private protected override IEnumerable<ResultColumn> OwnColumns =>
        [ResultColumn.Of("SolvationFreeEnergy", Value, Unit), ResultColumn.Of(nameof(Conformers), Conformers)];
}
