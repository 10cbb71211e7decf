using Qdf.Chemistry.Bonding;
using Qdf.Chemistry.Datasets;

namespace Qdf.Chemistry.Tests.Bonding;

public sealed class GraphHashTests
{
    [Fact]
    public void The_molecules_of_the_sample_all_differ_and_none_depends_on_its_order_of_atoms()
    {
        QdfMolecule[] sample = [.. NamedDatasets.Read("sample", new RecordingReporter(), default)];

        Assert.Equal(sample.Length, sample.Select(GraphHash.Of).Distinct().Count());
        Assert.All(sample, molecule =>
            Assert.Equal(GraphHash.Of(molecule), GraphHash.Of(molecule with { Atoms = [.. molecule.Atoms.Reverse()] }))
        );
    }

    // Every atom of both has two neighbours like itself, so refinement alone would call them equal.
    [Fact]
    public void One_ring_of_ten_is_not_two_of_five()
    {
        static IEnumerable<QdfAtom> Ring(int size, double z) =>
            from n in Enumerable.Range(0, size)
            let radius = 0.75 / double.SinPi(1.0 / size)
            select new QdfAtom(6, radius * double.CosPi(2.0 * n / size), radius * double.SinPi(2.0 * n / size), z);

        Assert.NotEqual(
            GraphHash.Of(new("ten", [.. Ring(10, 0)])),
            GraphHash.Of(new("fives", [.. Ring(5, 0), .. Ring(5, 4)]))
        );
    }

    [Fact]
    public void The_hash_that_stored_splits_depend_on_is_pinned() =>
        Assert.Equal(
            "72ffd619d04c6c9d",
            MoleculeGrouping.Molecule.Key()!(new("HF", [new(1, 0, 0, 0), new(9, 0.92, 0, 0)]))
        );
}
