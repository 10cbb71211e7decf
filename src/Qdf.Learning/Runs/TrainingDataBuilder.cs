using Qdf.Chemistry;
using Qdf.Chemistry.Formats;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;
using Qdf.Learning.Training;

namespace Qdf.Learning.Runs;

/// <summary>Checks and splits molecules for training. The result does not depend on their order.</summary>
internal static class TrainingDataBuilder
{
    public const int MinMolecules = 3;

    /// <summary>Further molecules with the same fault share one error.</summary>
    public const int MaxErrorsOfAKind = 20;

    public static TrainingData Build(
        IEnumerable<QdfMolecule> input, QdfSettings settings, IReporter reporter, QdfModel? initialModel = null, CancellationToken cancellation = default)
    {
        QdfMolecule[] molecules = InOrder(input);
        RequireEnough(molecules.Length, molecules.Length);
        var targets = TrainingLabels.Choose(molecules, settings.Target, initialModel);
        cancellation.ThrowIfCancellationRequested();

        Dictionary<string, int> faults = [];
        void Reject(QdfException problem)
        {
            if ((faults[problem.ErrorId] = faults.GetValueOrDefault(problem.ErrorId) + 1) <= MaxErrorsOfAKind)
            {
                reporter.Fail(problem);
            }
        }

        // Split before labels are read, so that the parts are those of Split-QdfDataset whichever target is learned.
        IReadOnlyList<QdfMolecule> seeded = DatasetSplitter.BySeed([.. molecules.Where(molecule => molecule.Split is null)], settings.Seed);
        cancellation.ThrowIfCancellationRequested();
        HashSet<QdfMolecule> movable = new(seeded, ReferenceEqualityComparer.Instance);
        List<Member> members =
        [
            .. InOrder(molecules.Where(molecule => molecule.Split is not null).Concat(seeded))
                .Select(molecule => TrainingLabels.Read(molecule, targets, Reject))
                .OfType<LabelledMolecule>()
                .Select(item => new Member(item, movable.Contains(item.Molecule))),
        ];
        cancellation.ThrowIfCancellationRequested();
        CoverElements(members, initialModel, Reject);
        foreach ((string errorId, int count) in faults.Where(fault => fault.Value > MaxErrorsOfAKind))
        {
            reporter.Fail(new QdfException(errorId, $"{count - MaxErrorsOfAKind} more molecules are left out for the same reason ({errorId}), {count} in all."));
        }

        RequireEnough(members.Count, molecules.Length);
        if (!members.Exists(member => member.Part == DataSplit.Validation))
        {
            CarveValidation(members, settings.Seed, reporter);
        }

        LabelledMolecule[] Part(DataSplit part) => [.. members.Where(member => member.Part == part).Select(member => member.Item)];
        var data = new TrainingData(targets, Part(DataSplit.Train), Part(DataSplit.Validation), Part(DataSplit.Test));
        reporter.Explain($"Learning {string.Join(", ", targets.Select(target => target.Name))} from {data.Train.Count} molecules, "
            + $"with {data.Validation.Count} for validation and {data.Test.Count} for the test.");
        return data;
    }

    /// <summary>By id, and by content among those that share one.</summary>
    private static QdfMolecule[] InOrder(IEnumerable<QdfMolecule> molecules) =>
    [
        .. molecules
            .OrderBy(molecule => molecule.Id, StringComparer.Ordinal)
            .ThenBy(molecule => new Lazy<double[]>(() => Content(molecule)), Comparer<Lazy<double[]>>.Create((a, b) => a.Value.AsSpan().SequenceCompareTo(b.Value))),
    ];

    private static double[] Content(QdfMolecule molecule) =>
    [
        .. DataFingerprint.Numbers(molecule),
        .. molecule.Properties.OrderBy(label => label.Key, StringComparer.Ordinal).Select(label => label.Value),
    ];

    private static void RequireEnough(int usable, int given)
    {
        if (usable < MinMolecules)
        {
            throw new QdfException(RunErrors.TooFewMolecules, given == 0
                ? "No molecules were given. Pipe them in, as in: Import-QdfDataset sample | Start-QdfTraining"
                : $"Training needs at least {MinMolecules} labelled molecules, and has {usable}.");
        }
    }

    /// <summary>An element that training never sees cannot be predicted. Our own split gives way; the user's is kept.</summary>
    private static void CoverElements(List<Member> members, QdfModel? initialModel, Action<QdfException> reject)
    {
        HashSet<int> known = [.. members.Where(member => member.Part == DataSplit.Train).SelectMany(member => member.Elements)];
        foreach (Member member in members.Where(member => member.Movable && !known.IsSupersetOf(member.Elements)))
        {
            member.Part = DataSplit.Train;
            known.UnionWith(member.Elements);
        }

        if (known.Count == 0 && members.Count > 0)
        {
            throw new QdfException(RunErrors.TooFewMolecules, "Every molecule is marked Validation or Test, so none is left to train on. Split them again with Split-QdfDataset.");
        }

        known.UnionWith(initialModel?.Elements.Select(Elements.AtomicNumber) ?? []);
        foreach (Member member in members.Where(member => !known.IsSupersetOf(member.Elements)))
        {
            string unknown = string.Join(", ", member.Elements.Except(known).Select(Elements.Symbol));
            reject(new QdfException(
                RunErrors.ElementNotInTraining,
                $"'{member.Item.Molecule.Id}' is marked {member.Part} and contains {unknown}, which no training molecule does, so it is left out.",
                member.Item.Molecule.Source));
        }

        members.RemoveAll(member => !known.IsSupersetOf(member.Elements));
    }

    /// <summary>Takes a tenth of the training part, and at least one molecule, but never the last one with some element.</summary>
    private static void CarveValidation(List<Member> members, int seed, IReporter reporter)
    {
        Member[] train = [.. members.Where(member => member.Part == DataSplit.Train)];
        var carriers = train.SelectMany(member => member.Elements).CountBy(element => element).ToDictionary();
        new Random(seed).Shuffle(train);
        int taken = 0;
        foreach (Member member in train.Where(member => member.Elements.All(element => carriers[element] > 1)).Take(Math.Max(1, train.Length / 10)))
        {
            member.Part = DataSplit.Validation;
            member.Elements.ToList().ForEach(element => carriers[element]--);
            taken++;
        }

        if (taken == 0)
        {
            Member spare = members.Find(member => member.Movable && member.Part == DataSplit.Test)
                ?? throw new QdfException(RunErrors.TooFewMolecules, "No training molecule can be spared for validation: each is the only one with some element. Add molecules.");
            spare.Part = DataSplit.Validation;
        }

        reporter.Explain($"No molecule is marked Validation, so some are set aside for it.");
    }

    private sealed class Member(LabelledMolecule item, bool movable)
    {
        public LabelledMolecule Item => item;

        /// <summary>Whether the seed chose its part.</summary>
        public bool Movable => movable;

        public DataSplit Part { get; set; } = item.Molecule.Split!.Value;

        public IEnumerable<int> Elements => item.Molecule.Atoms.Select(atom => atom.AtomicNumber).Distinct();
    }
}
