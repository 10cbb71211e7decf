using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Learning.Domain;

// A released name, so it does not follow the folder.
namespace Qdf.Learning.Prediction;

/// <summary>
/// What a model's training molecules looked like, so that a very different input can be flagged. Training widens
/// what counts as a sound geometry and says which chemistry is known. Size alone is never a fault.
/// </summary>
public sealed record TrainingDomain(int MinAtoms, int MaxAtoms)
{
    // The rarest molecule in a thousand is left out, so that one bad record cannot switch a check off.
    private const int Rarity = 1000;

    // Damage that a share of the molecules this large has is how the data is meant to be.
    private const double DeliberateShare = 0.25;
    private const DomainFaults Damage = DomainFaults.MissingHydrogens | DomainFaults.Flattened;
    private const DomainFaults NeverFamiliar =
        DomainFaults.ClashingAtoms | DomainFaults.IsolatedAtom | DomainFaults.LooksLikeBohr;

    private const double ShortestBond = 0.7;
    private const double Margin = 1.1;
    private const double BohrPerAngstrom = 1.8897;

    /// <summary>The shortest distance between two atoms, over the sum of their covalent radii.</summary>
    public double ClosestContact { get; init; } = 1;

    /// <summary>
    /// The longest distance from an atom to its nearest neighbour, over the sum of their covalent radii.
    /// </summary>
    public double LoosestContact { get; init; } = 1;

    /// <summary>What the training molecules showed too, and so is not flagged.</summary>
    public DomainFaults Familiar { get; init; }

    /// <summary>Null for a model of release 1, which did not record it.</summary>
    public KnownChemistry? Chemistry { get; init; }

    /// <summary>The lowest total charge in training. Null, like the highest, for a model of release 1.</summary>
    public int? MinCharge { get; init; }

    public int? MaxCharge { get; init; }

    /// <summary>Stands in for a model that recorded no domain.</summary>
    internal static TrainingDomain Generic { get; } = new(1, int.MaxValue);

    /// <summary>
    /// A fine-tuned model keeps the <paramref name="inherited"/> domain and adds that of its new molecules.
    /// </summary>
    internal static TrainingDomain Of(IReadOnlyList<QdfMolecule> molecules, TrainingDomain? inherited = null)
    {
        StructureSurvey[] surveys = [.. molecules.Select(molecule => StructureSurvey.Of(molecule))];
        int rare = molecules.Count / Rarity;
        var domain = new TrainingDomain(
            Math.Min(molecules.Min(molecule => molecule.AtomCount), inherited?.MinAtoms ?? int.MaxValue),
            Math.Max(molecules.Max(molecule => molecule.AtomCount), inherited?.MaxAtoms ?? 0)
        )
        {
            ClosestContact = Math.Min(
                Math.Round(surveys.Select(survey => survey.ClosestContact).Order().ElementAt(rare), 3),
                inherited?.ClosestContact ?? StructureSurvey.Horizon
            ),
            LoosestContact = Math.Max(
                Math.Round(surveys.Select(survey => survey.LoosestContact).OrderDescending().ElementAt(rare), 3),
                inherited?.LoosestContact ?? 0
            ),
            MinCharge = molecules.Select(molecule => (int?)molecule.Charge).Append(inherited?.MinCharge).Min(),
            MaxCharge = molecules.Select(molecule => (int?)molecule.Charge).Append(inherited?.MaxCharge).Max(),
        };

        DomainFaults[] faults =
        [
            .. molecules.Zip(surveys, (molecule, survey) => domain.GeometryFaults(survey) | StateFaults(molecule)),
        ];
        DomainFaults Common(DomainFaults kinds, double limit) =>
            Enum.GetValues<DomainFaults>()
                .Where(fault => (fault & kinds) != 0 && faults.Count(found => (found & fault) != 0) > limit)
                .Aggregate(DomainFaults.None, (all, fault) => all | fault);

        bool fragments = molecules.Count(molecule => !new BondGraph(molecule).IsConnected()) > rare;
        DomainFaults familiar =
            (inherited?.Familiar ?? DomainFaults.None)
            | Common(Damage, DeliberateShare * molecules.Count)
            | Common(~(Damage | NeverFamiliar), rare)
            | (fragments ? DomainFaults.SeveralFragments : DomainFaults.None);
        IEnumerable<QdfMolecule> sound = molecules.Where(
            (_, m) => (faults[m] & ~familiar & (Damage | NeverFamiliar)) == 0
        );
        return domain with { Familiar = familiar, Chemistry = KnownChemistry.Of(sound, inherited?.Chemistry) };
    }

    /// <param name="novelties">Gets the names of the bonds and coordinations that are new.</param>
    internal DomainFaults Check(QdfMolecule molecule, ISet<string>? novelties = null)
    {
        // The bonds of a damaged geometry say nothing more.
        DomainFaults faults = GeometryFaults(StructureSurvey.Of(molecule)) & ~Familiar;
        bool sound = faults == DomainFaults.None && molecule.ImplicitHydrogens == 0;
        faults = sound && Chemistry is not null ? Chemistry.Check(molecule, novelties) : faults;
        return ((faults | StateFaults(molecule)) & ~Familiar)
            | (molecule.Charge < MinCharge || molecule.Charge > MaxCharge ? DomainFaults.Charged : DomainFaults.None);
    }

    private static DomainFaults StateFaults(QdfMolecule molecule)
    {
        long electrons = -(long)molecule.Charge;
        foreach (QdfAtom atom in molecule.Atoms)
        {
            electrons += atom.AtomicNumber;
        }

        // An odd count already says that a doublet is open, whether or not the file does.
        bool odd = electrons % 2 != 0;
        return (molecule.Charge != 0 ? DomainFaults.Charged : DomainFaults.None)
            | (molecule.ImplicitHydrogens > 0 ? DomainFaults.MissingHydrogens : DomainFaults.None)
            | (odd ? DomainFaults.OddElectronCount : DomainFaults.None)
            | (molecule.Multiplicity > (odd ? 2 : 1) ? DomainFaults.OpenShell : DomainFaults.None);
    }

    /// <summary>
    /// Wrong units and flattening are named alone, without the clashes and open valences that follow from them.
    /// </summary>
    private DomainFaults GeometryFaults(StructureSurvey survey)
    {
        double longest = Math.Max(StructureSurvey.LongestBond, LoosestContact * Margin);
        bool clashing = survey.ClosestContact < Math.Min(ShortestBond, ClosestContact / Margin);
        bool isolated = survey.LoosestContact > longest;
        if (
            survey.ClosestContact > longest
            && survey.LoosestContact / BohrPerAngstrom is > 0.75 and < StructureSurvey.LongestBond
        )
        {
            return DomainFaults.LooksLikeBohr;
        }

        if (
            !Familiar.HasFlag(DomainFaults.Flattened)
            && (survey.HasFlatCarbon || (survey.IsDrawnToScale && (clashing || isolated)))
        )
        {
            return DomainFaults.Flattened;
        }

        // A hydrogen that has drifted away leaves an open valence, but is not missing.
        return (clashing ? DomainFaults.ClashingAtoms : DomainFaults.None)
            | (isolated ? DomainFaults.IsolatedAtom : DomainFaults.None)
            | (
                survey.LacksHydrogens && !(isolated && survey.HasHydrogen)
                    ? DomainFaults.MissingHydrogens
                    : DomainFaults.None
            );
    }
}
