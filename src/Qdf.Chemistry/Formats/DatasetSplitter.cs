using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace Qdf.Chemistry.Formats;

/// <summary>How large the parts are. A size below 1 is a fraction, and any other a number of molecules.</summary>
internal sealed record SplitSizes
{
    /// <summary>When set, the test set is whatever training and validation leave.</summary>
    public double? Train { get; init; }

    public double Validation { get; init; } = 0.1;

    public double Test { get; init; } = 0.1;
}

/// <summary>What a split keeps together, and what it keeps for training.</summary>
/// <param name="GroupOf">Names a molecule's group, or is null to leave each to itself.</param>
/// <param name="TrainsOnLoneAtoms">They are references that no model could guess.</param>
internal sealed record SplitRules(Func<QdfMolecule, string>? GroupOf = null, bool TrainsOnLoneAtoms = true);

/// <summary>Assigns splits by a seeded hash, so that the input's order does not matter. It is kept.</summary>
public static class DatasetSplitter
{
    /// <summary>Splits 8:1:1 the molecules that have no split yet. Those that have one keep it.</summary>
    public static IReadOnlyList<QdfMolecule> BySeed(IReadOnlyList<QdfMolecule> molecules, int seed) =>
        Assign([.. molecules], seed, new SplitSizes(), new SplitRules(TrainsOnLoneAtoms: false));

    /// <summary>Splits all molecules anew.</summary>
    internal static IReadOnlyList<QdfMolecule> BySeed(
        IEnumerable<QdfMolecule> molecules,
        int seed,
        SplitSizes sizes,
        SplitRules? rules = null
    ) => Assign([.. molecules.Select(molecule => molecule with { Split = null })], seed, sizes, rules ?? new());

    /// <summary>
    /// Tests on the molecules with more atoms than the limit, and shares the rest between training and validation.
    /// </summary>
    internal static IReadOnlyList<QdfMolecule> ByAtomCount(
        IReadOnlyList<QdfMolecule> molecules,
        int maxTrainAtoms,
        int seed,
        double validation,
        SplitRules? rules = null
    )
    {
        if (molecules.Count > 0 && molecules.All(molecule => molecule.AtomCount > maxTrainAtoms))
        {
            throw Unfit($"No molecule has {maxTrainAtoms} atoms or fewer, so there is nothing to train on.");
        }

        DataSplit? Marked(QdfMolecule molecule) => molecule.AtomCount > maxTrainAtoms ? DataSplit.Test : null;
        QdfMolecule[] marked = [.. molecules.Select(molecule => molecule with { Split = Marked(molecule) })];
        return Assign(marked, seed, new SplitSizes { Validation = validation, Test = 0 }, rules ?? new());
    }

    /// <summary>Gives each molecule without a split one, in place. A group follows a member that has one.</summary>
    internal static QdfMolecule[] Assign(QdfMolecule[] molecules, int seed, SplitSizes sizes, SplitRules rules)
    {
        // Ordering and copying millions of molecules that are already split would take a gigabyte.
        if (molecules is not [] && Array.TrueForAll(molecules, molecule => molecule.Split is not null))
        {
            return molecules;
        }

        bool allLone = molecules.All(molecule => molecule.IsLoneAtom);
        void Mark(int[] unit, DataSplit split)
        {
            split =
                rules.TrainsOnLoneAtoms && !allLone && unit.Any(i => molecules[i].IsLoneAtom) ? DataSplit.Train : split;
            Array.ForEach(unit, i => molecules[i] = molecules[i] with { Split = molecules[i].Split ?? split });
        }

        ILookup<DataSplit?, int[]> units = Units(molecules, seed, rules.GroupOf)
            .ToLookup(unit => unit.Min(i => molecules[i].Split));
        foreach (DataSplit split in Enum.GetValues<DataSplit>())
        {
            units[split].ToList().ForEach(unit => Mark(unit, split));
        }

        var open = new Queue<int[]>(units[null]);
        (long validation, long test) = Counts(sizes, open.Sum(unit => unit.Length), open.Count);

        // A part ends as near its size as whole groups allow, and leaves a group for each later part.
        void Fill(DataSplit split, long size, int laterParts)
        {
            long taken = 0;
            while (size > 0 && open.Count > laterParts && (taken == 0 || taken + (open.Peek().Length / 2.0) <= size))
            {
                taken += open.Peek().Length;
                Mark(open.Dequeue(), split);
            }
        }

        Fill(DataSplit.Validation, validation, test > 0 ? 2 : 1);
        Fill(DataSplit.Test, test, 1);
        open.ToList().ForEach(unit => Mark(unit, DataSplit.Train));
        return molecules;
    }

    /// <summary>The indices of the molecules that stay together, in a seeded order.</summary>
    internal static IEnumerable<int[]> Units(
        IReadOnlyList<QdfMolecule> molecules,
        int seed,
        Func<QdfMolecule, string>? groupOf
    )
    {
        IEnumerable<int[]> groups = Enumerable
            .Range(0, molecules.Count)
            .GroupBy(i => Hash(seed, groupOf?.Invoke(molecules[i]) ?? molecules[i].Id))
            .OrderBy(group => group.Key)
            .Select(group => group.ToArray());
        return groupOf is not null
            ? groups
            : groups.SelectMany(sameId =>
                sameId is [_] ? [sameId] : sameId.OrderBy(i => Content(seed, molecules[i])).Chunk(1)
            );
    }

    private static (long Validation, long Test) Counts(SplitSizes sizes, int molecules, int groups)
    {
        long validation = Count(sizes.Validation, molecules);
        long test = sizes.Train is { } train
            ? molecules - validation - Count(train, molecules)
            : Count(sizes.Test, molecules);
        if (molecules > 0 && (test < 0 || validation + test >= molecules))
        {
            throw Unfit($"The sizes asked for do not fit {molecules} molecules with at least one to train on.");
        }

        const string Remedy = "Group by something finer, or not at all.";
        int parts = 1 + Math.Sign(validation) + Math.Sign(test);
        return molecules == 0 || groups >= parts
            ? (validation, test)
            : throw Unfit($"-GroupBy leaves {groups} group(s), and {parts} parts need one each. {Remedy}");
    }

    // A part that was asked for gets at least one molecule, if there are enough to go round.
    private static long Count(double size, int total)
    {
        long least = size > 0 && total >= 3 ? 1 : 0;
        return size < 1 ? Math.Max((long)Math.Round(size * total, MidpointRounding.AwayFromZero), least)
            : double.IsInteger(size) ? (long)Math.Min(size, int.MaxValue)
            : throw Unfit($"A size is a fraction below 1 or a whole number of molecules, not {size}.");
    }

    private static QdfException Unfit(string cause) => new(InvalidSize, cause);

    // Orders the molecules that share an id.
    private static ulong Content(int seed, QdfMolecule molecule)
    {
        var labels = molecule.Properties.Values.Order().Select(value => $"{BitConverter.DoubleToUInt64Bits(value)}");
        return Hash(seed, string.Join(' ', molecule.Atoms.Select(atom => atom.ToString()).Concat(labels)));
    }

    private static ulong Hash(int seed, string text) =>
        BinaryPrimitives.ReadUInt64LittleEndian(SHA256.HashData(Encoding.UTF8.GetBytes($"{(uint)seed}:{text}")));
}
