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

    // Stretched bonds only keep a model from collapsing, unless most of its data has them.
    private const double ReactiveShare = 0.5;
    private const DomainFaults Radicals =
        DomainFaults.OddElectronCount | DomainFaults.OpenShell | DomainFaults.BreakingBond;
    private const DomainFaults Damage = DomainFaults.MissingHydrogens | DomainFaults.Flattened;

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

    /// <summary>Null for a model whose file does not record it.</summary>
    public KnownChemistry? Chemistry { get; init; }

    /// <summary>The lowest total charge in training. Null, like the highest, if it was not recorded.</summary>
    public int? MinCharge { get; init; }

    public int? MaxCharge { get; init; }

    /// <summary>Stands in for a model that recorded no domain.</summary>
    internal static TrainingDomain Generic { get; } = new(1, int.MaxValue);

    /// <summary>Whether it learned minima of one level of theory, and misjudges any other geometry.</summary>
    internal bool NeedsExactGeometry { get; init; }

    // Pieces are then no fault, so a broken bond must be found another way.
    private bool KnowsOnlyClosedComplexes =>
        (Familiar & (DomainFaults.SeveralFragments | Radicals)) == DomainFaults.SeveralFragments;

    /// <summary>
    /// A fine-tuned model keeps the <paramref name="inherited"/> domain and adds that of its new molecules.
    /// </summary>
    internal static TrainingDomain Of(IReadOnlyList<QdfMolecule> molecules, TrainingDomain? inherited = null) =>
        Of(DomainSample.Of(molecules), inherited) with
        {
            MinAtoms = Math.Min(molecules.Min(molecule => molecule.AtomCount), inherited?.MinAtoms ?? int.MaxValue),
            MaxAtoms = Math.Max(molecules.Max(molecule => molecule.AtomCount), inherited?.MaxAtoms ?? 0),
            MinCharge = molecules.Select(molecule => (int?)molecule.Charge).Append(inherited?.MinCharge).Min(),
            MaxCharge = molecules.Select(molecule => (int?)molecule.Charge).Append(inherited?.MaxCharge).Max(),
        };

    internal static TrainingDomain Of(DomainSample sample, TrainingDomain? inherited)
    {
        List<QdfMolecule> typical = sample.Typical;
        int rare = typical.Count / Rarity;
        TrainingDomain domain = Generic with { Familiar = inherited?.Familiar ?? DomainFaults.None };
        domain = domain.Knowing(typical.Select(molecule => (StateFaults(molecule) & ~Damage) | Pieces(molecule)), rare);
        if (domain.KnowsOnlyClosedComplexes)
        {
            // A share this large shows in a few thousand.
            QdfMolecule[] some = [.. typical.Where((_, m) => m % ((typical.Count / 5000) + 1) == 0)];
            DomainFaults Breaking(QdfMolecule molecule) =>
                BreakingBonds.In(molecule) ? DomainFaults.BreakingBond : DomainFaults.None;
            domain = domain.Knowing(some.Select(Breaking), ReactiveShare * some.Length);
        }

        // Lone halides and pulled-off hydrogens would switch the check for Bohr off. Noble gases and metals should.
        StructureSurvey[] surveys = [.. typical.Select(StructureSurvey.Of)];
        double Loosest(QdfMolecule molecule, StructureSurvey survey) =>
            domain.KnowsOnlyClosedComplexes && molecule.Atoms.All(atom => Valence.Usual(atom.AtomicNumber, 0, 0) > 0)
                ? Math.Min(survey.LoosestContact, StructureSurvey.LongestBond)
                : survey.LoosestContact;
        domain = domain with
        {
            ClosestContact = Math.Min(
                Math.Round(surveys.Select(survey => survey.ClosestContact).Order().ElementAt(rare), 3),
                inherited?.ClosestContact ?? StructureSurvey.Horizon
            ),
            LoosestContact = Math.Max(
                Math.Round(typical.Zip(surveys, Loosest).OrderDescending().ElementAt(rare), 3),
                inherited?.LoosestContact ?? 0
            ),
        };

        IEnumerable<DomainFaults> damage = typical.Zip(surveys, (molecule, survey) =>
            (domain.GeometryFaults(survey) | StateFaults(molecule)) & Damage
        );
        domain = domain.Knowing(damage, DeliberateShare * typical.Count);
        IEnumerable<QdfMolecule> sound = typical
            .Zip(surveys)
            .Concat(sample.Rare.Select(molecule => (molecule, StructureSurvey.Of(molecule))))
            .Where(each => domain.StructureFaults(each.Item1, each.Item2) == DomainFaults.None)
            .Select(each => each.Item1);
        return domain with { Chemistry = KnownChemistry.Of(sound, inherited?.Chemistry) };
    }

    /// <param name="novelties">Gets the names of the bonds and coordinations that are new.</param>
    internal DomainFaults Check(QdfMolecule molecule, ISet<string>? novelties = null)
    {
        // The bonds of a damaged geometry say nothing more.
        DomainFaults faults = StructureFaults(molecule, StructureSurvey.Of(molecule));
        bool sound = faults == DomainFaults.None && molecule.ImplicitHydrogens == 0;
        faults = sound && Chemistry is not null ? Chemistry.Check(molecule, novelties) : faults;
        return ((faults | StateFaults(molecule)) & ~Familiar)
            | (molecule.Charge < MinCharge || molecule.Charge > MaxCharge ? DomainFaults.Charged : DomainFaults.None)
            | (NeedsExactGeometry && molecule.HasModelledGeometry ? DomainFaults.RoughGeometry : DomainFaults.None);
    }

    private static DomainFaults Pieces(QdfMolecule molecule) =>
        new BondGraph(molecule).IsConnected() ? DomainFaults.None : DomainFaults.SeveralFragments;

    /// <summary>Takes the faults that more than <paramref name="limit"/> molecules have for familiar.</summary>
    private TrainingDomain Knowing(IEnumerable<DomainFaults> faults, double limit)
    {
        KeyValuePair<DomainFaults, int>[] counts = [.. faults.CountBy(found => found)];
        return this with
        {
            Familiar = Enum.GetValues<DomainFaults>()
                .Where(fault => counts.Sum(count => (count.Key & fault) != 0 ? count.Value : 0) > limit)
                .Aggregate(Familiar, (all, fault) => all | fault),
        };
    }

    private DomainFaults StructureFaults(QdfMolecule molecule, StructureSurvey survey)
    {
        DomainFaults state = StateFaults(molecule),
            faults = (GeometryFaults(survey) | (state & Damage)) & ~Familiar;
        if (!KnowsOnlyClosedComplexes || (faults & ~DomainFaults.IsolatedAtom) != 0 || (state & Radicals) != 0)
        {
            return faults;
        }

        // An atom without a bond may be an ion.
        return BreakingBonds.In(molecule) ? faults | DomainFaults.BreakingBond : DomainFaults.None;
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
