using Qdf.Chemistry;
using Qdf.Learning.Domain;

// A released name, so it does not follow the folder.
namespace Qdf.Learning.Prediction;

/// <summary>
/// What a model's training molecules looked like, so that a very different input can be flagged. Training only ever
/// widens what ordinary closed-shell molecules look like, and size alone is never a fault.
/// </summary>
public sealed record TrainingDomain(int MinAtoms, int MaxAtoms)
{
    // The rarest molecule in a thousand is left out, so that one bad record cannot switch a check off.
    private const int Rarity = 1000;
    private const double ShortestBond = 0.7;
    private const double Margin = 1.1;
    private const double BohrPerAngstrom = 1.8897;

    /// <summary>The shortest distance between two atoms, over the sum of their covalent radii.</summary>
    public double ClosestContact { get; init; } = 1;

    /// <summary>The longest distance from an atom to its nearest neighbour, over the sum of their covalent radii.</summary>
    public double LoosestContact { get; init; } = 1;

    /// <summary>What the training molecules showed too, and so is not flagged.</summary>
    public DomainFaults Familiar { get; init; }

    /// <summary>Stands in for a model that recorded no domain.</summary>
    internal static TrainingDomain Generic { get; } = new(1, int.MaxValue);

    /// <summary>A fine-tuned model keeps the <paramref name="inherited"/> domain and adds that of its new molecules.</summary>
    internal static TrainingDomain Of(IReadOnlyList<QdfMolecule> molecules, TrainingDomain? inherited = null)
    {
        StructureSurvey[] surveys = [.. molecules.Select(molecule => StructureSurvey.Of(molecule.Atoms))];
        int rare = molecules.Count / Rarity;
        var domain = new TrainingDomain(
            Math.Min(molecules.Min(molecule => molecule.AtomCount), inherited?.MinAtoms ?? int.MaxValue),
            Math.Max(molecules.Max(molecule => molecule.AtomCount), inherited?.MaxAtoms ?? 0))
        {
            ClosestContact = Math.Min(
                Math.Round(surveys.Select(survey => survey.ClosestContact).Order().ElementAt(rare), 3),
                inherited?.ClosestContact ?? StructureSurvey.Horizon),
            LoosestContact = Math.Max(
                Math.Round(surveys.Select(survey => survey.LoosestContact).OrderDescending().ElementAt(rare), 3),
                inherited?.LoosestContact ?? 0),
        };

        DomainFaults[] faults = [.. molecules.Zip(surveys, domain.Check)];
        return domain with
        {
            Familiar = Enum.GetValues<DomainFaults>()
                .Except([DomainFaults.ClashingAtoms, DomainFaults.IsolatedAtom, DomainFaults.LooksLikeBohr])
                .Where(fault => faults.Count(found => (found & fault) != 0) > rare)
                .Aggregate(inherited?.Familiar ?? DomainFaults.None, (all, fault) => all | fault),
        };
    }

    internal DomainFaults Check(QdfMolecule molecule) => Check(molecule, StructureSurvey.Of(molecule.Atoms));

    private DomainFaults Check(QdfMolecule molecule, StructureSurvey survey)
    {
        DomainFaults faults = GeometryFaults(survey);
        long electrons = -(long)molecule.Charge;
        foreach (QdfAtom atom in molecule.Atoms)
        {
            electrons += atom.AtomicNumber;
        }

        faults |= molecule.Charge != 0 ? DomainFaults.Charged : DomainFaults.None;
        faults |= electrons % 2 != 0 ? DomainFaults.OddElectronCount : DomainFaults.None;
        return faults & ~Familiar;
    }

    /// <summary>Wrong units and flattening are named alone, without the clashes and open valences that follow from them.</summary>
    private DomainFaults GeometryFaults(StructureSurvey survey)
    {
        double longest = Math.Max(StructureSurvey.LongestBond, LoosestContact * Margin);
        bool clashing = survey.ClosestContact < Math.Min(ShortestBond, ClosestContact / Margin);
        bool isolated = survey.LoosestContact > longest;
        if (survey.ClosestContact > longest && survey.LoosestContact / BohrPerAngstrom is > 0.75 and < StructureSurvey.LongestBond)
        {
            return DomainFaults.LooksLikeBohr;
        }

        if (!Familiar.HasFlag(DomainFaults.Flattened) && (survey.HasFlatCarbon || (survey.IsDrawnToScale && (clashing || isolated))))
        {
            return DomainFaults.Flattened;
        }

        // A hydrogen that has drifted away leaves an open valence, but is not missing.
        return (clashing ? DomainFaults.ClashingAtoms : DomainFaults.None)
            | (isolated ? DomainFaults.IsolatedAtom : DomainFaults.None)
            | (survey.LacksHydrogens && !(isolated && survey.HasHydrogen) ? DomainFaults.MissingHydrogens : DomainFaults.None);
    }
}
