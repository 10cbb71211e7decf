using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;

namespace QdfPowerShell.Predictions;

/// <summary>
/// Checks molecules against a model's domain. It warns about the first few by name, and sums up the rest.
/// </summary>
internal sealed class DomainWatch(QdfModel model, IReporter reporter)
{
    private const int NamedMolecules = 3;
    private const int NamedNovelties = 6;

    private static readonly (DomainFaults Fault, string Cause)[] Causes =
    [
        (DomainFaults.MissingHydrogens, "its hydrogens seem to be missing"),
        (DomainFaults.Flattened, "it looks like a flat 2D drawing and not a 3D geometry"),
        (DomainFaults.LooksLikeBohr, "its coordinates look like Bohr and not Angstrom"),
        (DomainFaults.ClashingAtoms, "two atoms are much closer than any bond"),
        (DomainFaults.IsolatedAtom, "an atom is bonded to nothing"),
        (DomainFaults.Charged, "its charge is one that training did not have"),
        (DomainFaults.OddElectronCount, "it has an odd number of electrons"),
        (DomainFaults.OpenShell, "it has unpaired electrons"),
        (DomainFaults.SeveralFragments, "it is in several pieces"),
        (DomainFaults.NewBond, "it has a kind of bond that training never had"),
        (DomainFaults.NewCoordination, "an atom has neighbours that training never had"),
        (DomainFaults.NewComposition, "the training formulas cannot tell what each of its elements contributes"),
        (DomainFaults.BreakingBond, "a bond is breaking, or has left radicals"),
        (DomainFaults.WideInterval, "its uncertainty is far above the model's usual one"),
        (DomainFaults.Collapsed, "its energy fell without bound, so it was stopped at its last sane structure"),
        (DomainFaults.RoughGeometry, "its geometry is not from DFT, which qm9-robust would tolerate"),
    ];

    private readonly TrainingDomain _domain = model.Domain ?? TrainingDomain.Generic;
    private readonly long[] _counts = new long[Causes.Length];
    private long _checked;
    private long _flagged;

    public static string Describe(DomainFaults faults) =>
        string.Join("; ", Causes.Where(entry => faults.HasFlag(entry.Fault)).Select(entry => entry.Cause));

    /// <param name="found">What running the model showed.</param>
    public DomainFaults Check(QdfMolecule molecule, DomainFaults found = DomainFaults.None)
    {
        _checked++;

        // A solvent leans on the model's knowledge of bonds, but must have met the elements and the charge.
        DomainFaults inSolvent = model.Solvent?.Domain?.Check(molecule) ?? DomainFaults.None;
        inSolvent &= DomainFaults.NewComposition | DomainFaults.Charged;
        DomainFaults faults = (_domain.Check(molecule) | inSolvent).And(found);
        if (faults != DomainFaults.None)
        {
            Record(molecule, faults);
        }

        return faults;
    }

    public void Summarize()
    {
        if (_flagged > NamedMolecules)
        {
            IEnumerable<string> counts = Causes
                .Zip(_counts)
                .Where(entry => entry.Second > 0)
                .Select(entry => $"{entry.First.Fault} {entry.Second}");
            reporter.Warn(
                $"{_flagged} of {_checked} molecules are outside the model's training domain "
                    + $"({string.Join(", ", counts)}). Only the first {NamedMolecules} were named."
            );
        }
    }

    private void Record(QdfMolecule molecule, DomainFaults faults)
    {
        for (int i = 0; i < Causes.Length; i++)
        {
            _counts[i] += faults.HasFlag(Causes[i].Fault) ? 1 : 0;
        }

        if (++_flagged <= NamedMolecules)
        {
            string where = molecule.Source is null ? "" : $" ({molecule.Source})";
            SortedSet<string> novelties = new(StringComparer.Ordinal);
            _domain.Check(molecule, novelties);
            reporter.Warn(
                $"'{molecule.Id}'{where} is outside the model's training domain, so do not trust its result: "
                    + $"{Describe(faults)}."
                    + (novelties.Count == 0 ? "" : $" New: {string.Join(", ", novelties.Take(NamedNovelties))}.")
            );
        }
    }
}
