using CsCheck;
using Qdf.Chemistry.Formats;

namespace Qdf.Chemistry.Tests.Formats;

public class SplitterTests
{
    [Theory]
    [InlineData(100, 80, 10, 10)]
    [InlineData(3, 1, 1, 1)]
    [InlineData(2, 2, 0, 0)]
    [InlineData(0, 0, 0, 0)]
    public void The_default_is_eight_to_one_to_one(int total, int train, int validation, int test) =>
        Assert.Equal([train, validation, test], Sizes(DatasetSplitter.BySeed(Molecules(total), 0)));

    [Fact]
    public void The_order_of_the_input_does_not_matter_even_when_ids_repeat()
    {
        QdfMolecule[] molecules = [.. Molecules(40).Select((molecule, i) => molecule with { Id = $"m{i % 7}" })];
        Seeded.Check(Gen.Select(Gen.Shuffle(Enumerable.Range(0, 40).ToArray()), Gen.Int[0, 99]), 20, sample =>
        {
            (int[] order, int seed) = sample;
            IReadOnlyList<QdfMolecule> straight = DatasetSplitter.BySeed(molecules, seed);
            Assert.Equal(
                order.Select(i => straight[i]),
                DatasetSplitter.BySeed([.. order.Select(i => molecules[i])], seed)
            );
        });
    }

    // The ranks are those of SHA-256("seed:id"), worked out apart from this code. Stored runs depend on them.
    [Theory]
    [InlineData(0, "m10", "m7")]
    [InlineData(1, "m9", "m1")]
    public void A_seed_always_gives_the_same_split(int seed, string validation, string test) =>
        Assert.Equal(
            [validation, test],
            DatasetSplitter
                .BySeed(Molecules(10), seed)
                .Where(molecule => molecule.Split != DataSplit.Train)
                .OrderBy(molecule => molecule.Split)
                .Select(molecule => molecule.Id)
        );

    [Fact]
    public void Molecules_that_are_all_split_are_not_copied()
    {
        IReadOnlyList<QdfMolecule> split = DatasetSplitter.BySeed(Molecules(30), 0);
        Assert.All(DatasetSplitter.BySeed(split, 1), (molecule, m) => Assert.Same(split[m], molecule));
    }

    [Fact]
    public void Splits_that_are_set_are_kept_unless_a_new_split_is_asked_for()
    {
        QdfMolecule[] molecules =
        [
            .. Molecules(30).Select((molecule, i) => i < 20 ? molecule with { Split = DataSplit.Test } : molecule),
        ];
        Assert.Equal([8, 1, 21], Sizes(DatasetSplitter.BySeed(molecules, 0)));
        Assert.Equal(
            [10, 15, 5],
            Sizes(DatasetSplitter.BySeed(molecules, 0, new SplitSizes { Validation = 0.5, Test = 5 }))
        );
        Assert.Equal([7, 3, 20], Sizes(DatasetSplitter.BySeed(molecules, 0, new SplitSizes { Train = 7 })));
    }

    [Fact]
    public void By_size_the_large_molecules_are_the_test_set()
    {
        IReadOnlyList<QdfMolecule> split = DatasetSplitter.ByAtomCount(Molecules(30), 20, 0, 0.1);
        Assert.Equal([18, 2, 10], Sizes(split));
        Assert.All(split, molecule => Assert.Equal(molecule.AtomCount > 20, molecule.Split == DataSplit.Test));
    }

    [Theory]
    [InlineData(0.5, 0.5)]
    [InlineData(1.5, 0.1)]
    [InlineData(1, 1e30)]
    public void Impossible_sizes_are_refused(double validation, double test) =>
        Assert.Equal(
            DataErrors.InvalidSize,
            Assert
                .Throws<QdfException>(() =>
                    DatasetSplitter.BySeed(Molecules(10), 0, new SplitSizes { Validation = validation, Test = test })
                )
                .ErrorId
        );

    private static QdfMolecule[] Molecules(int count) =>
        [
            .. Enumerable
                .Range(1, count)
                .Select(size => new QdfMolecule(
                    $"m{size}",
                    [.. Enumerable.Range(0, size).Select(i => new QdfAtom(1, i, 0, 0))]
                )),
        ];

    private static IEnumerable<int> Sizes(IReadOnlyList<QdfMolecule> molecules) =>
        Enum.GetValues<DataSplit>().Select(split => molecules.Count(molecule => molecule.Split == split));
}
