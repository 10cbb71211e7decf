using Qdf.Chemistry;
using Qdf.Chemistry.Bonding;
using Qdf.Chemistry.Formats;
using Qdf.Learning.Training;

namespace Qdf.Learning.Runs;

/// <summary>Split molecules, and the moves between their parts that training needs. A group moves as one.</summary>
internal sealed class Partition
{
    private readonly List<Member> _members;
    private readonly SplitRules _rules;

    /// <param name="items">Each with whether the seed chose its part, which may then give way.</param>
    public Partition(IEnumerable<(LabelledMolecule Item, bool Movable)> items, SplitRules rules)
    {
        (_members, _rules) = ([.. items.Select(entry => new Member(entry.Item, entry.Movable))], rules);
        if (rules.GroupOf is { } groupOf)
        {
            foreach (
                Member[] group in _members
                    .GroupBy(member => groupOf(member.Item.Molecule))
                    .Select(group => group.ToArray())
            )
            {
                Array.ForEach(group, member => member.Group = group);
            }
        }
    }

    public int Count => _members.Count;

    public LabelledMolecule[] this[DataSplit part] => [.. In(part).Select(member => member.Item)];

    /// <summary>
    /// Deals all but the test molecules into folds, the same for every seed, and validates on one of them.
    /// </summary>
    public void Fold(int folds, int fold)
    {
        Member[] pool = [.. _members.Where(member => member.Part != DataSplit.Test)];
        int[] sizes = new int[folds];
        foreach (
            int[] unit in DatasetSplitter.Units(
                [.. pool.Select(member => member.Item.Molecule)],
                seed: 0,
                _rules.GroupOf
            )
        )
        {
            bool dealt = !unit.Any(i => IsReference(pool[i]));
            int smallest = sizes.IndexOf(sizes.Min());
            sizes[smallest] += dealt ? unit.Length : 0;
            DataSplit part = dealt && smallest + 1 == fold ? DataSplit.Validation : DataSplit.Train;
            Array.ForEach(unit, i => (pool[i].Part, pool[i].Movable) = (part, true));
        }

        if (sizes.Contains(0))
        {
            throw new QdfException(
                RunErrors.TooFewMolecules,
                $"There are too few molecules, or groups of them, for {folds} Folds."
            );
        }
    }

    /// <summary>
    /// An element that training never sees cannot be predicted. Our own split gives way; the user's is kept.
    /// </summary>
    public void CoverElements(IEnumerable<int> inherited, Action<QdfException> reject)
    {
        HashSet<int> known = [];
        foreach (Member member in In(DataSplit.Train))
        {
            foreach (QdfAtom atom in member.Item.Molecule.Atoms)
            {
                known.Add(atom.AtomicNumber);
            }
        }

        bool IsNew(Member member) => member.Part != DataSplit.Train && !known.IsSupersetOf(member.Elements);
        foreach (Member member in _members.Where(member => member.Movable && IsNew(member)))
        {
            foreach (Member moved in member.Group.Where(other => other.Movable))
            {
                moved.Part = DataSplit.Train;
                known.UnionWith(moved.Elements);
            }
        }

        if (known.Count == 0 && Count > 0)
        {
            throw new QdfException(
                RunErrors.TooFewMolecules,
                "Every molecule is marked Validation or Test, so none is left to train on. "
                    + "Split them again with Split-QdfDataset."
            );
        }

        known.UnionWith(inherited);
        foreach (Member member in _members.Where(IsNew))
        {
            string unknown = string.Join(", ", member.Elements.Except(known).Select(Elements.Symbol));
            reject(
                new QdfException(
                    RunErrors.ElementNotInTraining,
                    $"'{member.Item.Molecule.Id}' is marked {member.Part} and contains {unknown}, "
                        + "which no training molecule does, so it is left out.",
                    member.Item.Molecule.Source
                )
            );
        }

        _members.RemoveAll(IsNew);
    }

    /// <summary>
    /// Takes a tenth of the training part, and at least one molecule, but never the last one with some element.
    /// </summary>
    public void CarveValidation(int seed)
    {
        Member[] train = [.. In(DataSplit.Train)];
        var carriers = train.SelectMany(member => member.Elements).CountBy(element => element).ToDictionary();
        new Random(seed).Shuffle(train);
        int taken = 0;
        foreach (Member member in train.TakeWhile(_ => taken < Math.Max(1, train.Length / 10)))
        {
            Member[] group = [.. member.Group.Where(other => other.Part == DataSplit.Train)];
            var leaving = group.SelectMany(other => other.Elements).CountBy(element => element).ToList();
            if (!group.Any(IsReference) && leaving.All(element => carriers[element.Key] > element.Value))
            {
                Array.ForEach(group, other => other.Part = DataSplit.Validation);
                leaving.ForEach(element => carriers[element.Key] -= element.Value);
                taken += group.Length;
            }
        }

        if (taken == 0)
        {
            Member spare = In(DataSplit.Test).FirstOrDefault(member => member.Movable)
                ?? throw new QdfException(
                    RunErrors.TooFewMolecules,
                    "No training molecule can be spared for validation: each is the only one with some element. "
                        + "Add molecules."
                );
            Array.ForEach(spare.Group, other => other.Part = DataSplit.Validation);
        }
    }

    /// <summary>
    /// The test molecules whose bond graph is in training too. Crystals, and data that is all one molecule, are meant
    /// to have them.
    /// </summary>
    public int CountTwins()
    {
        if (!In(DataSplit.Test).Any())
        {
            return 0;
        }

        ILookup<DataSplit, ulong> graphs = _members
            .Where(member => member.Item.Molecule is { IsLoneAtom: false, Cell: null })
            .ToLookup(member => member.Part, member => GraphHash.Of(member.Item.Molecule));
        HashSet<ulong> trained = [.. graphs[DataSplit.Train]];
        return graphs.SelectMany(part => part).Distinct().Skip(1).Any()
            ? graphs[DataSplit.Test].Count(trained.Contains)
            : 0;
    }

    private bool IsReference(Member member) => _rules.TrainsOnLoneAtoms && member.Item.Molecule.IsLoneAtom;

    private IEnumerable<Member> In(DataSplit part) => _members.Where(member => member.Part == part);

    private sealed class Member
    {
        public Member(LabelledMolecule item, bool movable) =>
            (Item, Movable, Part, Group) = (item, movable, item.Molecule.Split!.Value, [this]);

        public LabelledMolecule Item { get; }

        public bool Movable { get; set; }

        public DataSplit Part { get; set; }

        public Member[] Group { get; set; }

        public IEnumerable<int> Elements => Item.Molecule.Atoms.Select(atom => atom.AtomicNumber).Distinct();
    }
}
