using System.Globalization;
using Qdf.Chemistry.Formats;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

public class PublicDataTests
{
    private const string Under14 = "QM9under14atoms_atomizationenergy_eV";

    private static List<QdfMolecule> Qm9Files => ReadPath(TestEnvironment.Data("samples/qm9-complete")).Clean();

    [TheoryNeeding("QDF_DATA")]
    [InlineData(Under14, 14_758, "AtomizationEnergy=eV")]
    [InlineData("QM7_atomizationenergy_kcalmol.txt", 5673, "AtomizationEnergy=kcal/mol")]
    [InlineData("QM9under7atoms_homolumo_eV", 43, "Homo=eV; Lumo=eV")]
    [InlineData("samples/unlabelled.txt", 10, "")]
    public void The_authors_files_read_without_complaint(string path, int count, string units)
    {
        List<QdfMolecule> molecules = ReadPath(TestEnvironment.Data(path)).Clean();
        Assert.Equal((count, units), (molecules.Count, molecules[^1].Units.ToString()));
    }

    [TheoryNeeding("QDF_DATA")]
    [InlineData("rmd17/rmd17_ethanol_test_01.npz", 1000, "Energy=kcal/mol", false)]
    [InlineData("3bpa/train_300K.xyz", 500, "", false)]
    [InlineData("ani1x_1000.xyz", 1000, "energy=Hartree", false)]
    [InlineData("periodic", 1000, "", true)]
    public void Sets_with_forces_read_as_they_are(string path, int count, string units, bool periodic)
    {
        ReadResult result = ReadPath(TestEnvironment.Data(path));
        Assert.Equal(
            (count, 0, units),
            (result.Molecules.Count, result.Reporter.Failures.Count, result.Molecules[^1].Units.ToString())
        );
        Assert.All(result.Molecules, each =>
            Assert.Equal(
                (each.AtomCount, true, periodic),
                (each.Forces?.Length, each.HasDerivativesOf("energy"), each.Cell is not null)
            )
        );
    }

    [FactNeeding("QDF_DATA")]
    public void QM9_files_give_the_authors_atomization_energies()
    {
        Dictionary<string, QdfMolecule> theirs = ReadPath(TestEnvironment.Data(Under14))
            .Molecules.ToDictionary(molecule => molecule.Id);
        Assert.Equal(
            [11_799, 1479, 1480],
            theirs.Values.CountBy(molecule => molecule.Split!.Value).Select(entry => entry.Value)
        );
        List<QdfMolecule> shared = Qm9Files.FindAll(molecule => theirs.ContainsKey(molecule.Id));
        Assert.NotEmpty(shared);
        Assert.All(shared, ours =>
            Assert.Equal(theirs[ours.Id].Properties["AtomizationEnergy"], ours.Properties["AtomizationEnergy"], 1e-9)
        );
    }

    [FactNeeding("QDF_DATA")]
    public void The_atomic_energies_are_the_published_ones() =>
        Assert.Equal(
            File.ReadLines(TestEnvironment.Data("qm9/atomref.txt"))
                .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Where(words => words is [{ Length: 1 }, ..])
                .ToDictionary(
                    words => Elements.AtomicNumber(words[0]),
                    words => words[2..6].Select(word => double.Parse(word, CultureInfo.InvariantCulture)).ToArray()
                ),
            Qm9Record.AtomEnergies
        );

    [FactNeeding("QDF_DATA")]
    public void MoleculeNets_SDF_and_CSV_give_the_same_as_the_QM9_files()
    {
        string sdf = TestEnvironment.Data("samples/sdf/qm9_mini.sdf");
        List<QdfMolecule> joined = Import(ReadPath(sdf).Clean(), new() { LabelPath = sdf + ".csv" }).Clean();
        Assert.Equal((21, 20), (joined.Count, Qm9Files.Count));
        foreach ((QdfMolecule expected, QdfMolecule actual) in Qm9Files.Zip(joined))
        {
            Assert.Equal(expected.Units, actual.Units);
            Assert.All(expected.Properties, label => Assert.Equal(label.Value, actual.Properties[label.Key], 1e-8));
            Assert.Equal(expected.Formula, actual.Formula);
            Assert.All(expected.Atoms, atom =>
                Assert.Contains(actual.Atoms, other =>
                    other.Element == atom.Element && other.Position.DistanceTo(atom.Position) < 1e-4
                )
            );
        }
    }
}
