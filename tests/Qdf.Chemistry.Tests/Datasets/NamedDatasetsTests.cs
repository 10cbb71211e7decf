using Qdf.Chemistry.Datasets;

namespace Qdf.Chemistry.Tests.Datasets;

public class NamedDatasetsTests
{
    private readonly RecordingReporter _reporter = new();

    [Fact]
    public void The_sample_is_2000_clean_closed_shell_molecules_on_both_sides_of_14_atoms()
    {
        var molecules = NamedDatasets.Read("Sample", _reporter, default).ToList();
        Assert.Empty(_reporter.Failures);
        Assert.Empty(_reporter.Warnings);
        Assert.Equal(2000, molecules.DistinctBy(molecule => molecule.Id).Count());
        Assert.Equal(1269, molecules.Count(molecule => molecule.AtomCount <= 14));
        Assert.Equal(
            [1, 6, 7, 8, 9],
            molecules.SelectMany(molecule => molecule.Atoms).Select(atom => atom.AtomicNumber).Distinct().Order()
        );
        Assert.All(molecules, molecule =>
        {
            Assert.Equal(["AtomizationEnergy", "Homo", "Lumo"], molecule.Properties.Keys);
            Assert.Equal(["eV", "eV", "eV"], molecule.Units.Values);
            Assert.Equal(0, molecule.Atoms.Sum(atom => atom.AtomicNumber) % 2);
            Assert.InRange(molecule.Properties["AtomizationEnergy"] / molecule.AtomCount, -13, -2);
            Assert.InRange(molecule.Properties["Lumo"] - molecule.Properties["Homo"], 0.5, 25);
        });
    }

    [Fact]
    public void An_unknown_name_lists_the_known_ones()
    {
        var problem = Assert.Throws<QdfException>(() => NamedDatasets.Read("qm8", _reporter, default));
        Assert.Equal("DatasetNotFound", problem.ErrorId);
        Assert.Contains("qm9 and sample", problem.Message);
    }

    [FactNeeding("QDF_DATA")]
    public void The_published_list_names_3054_molecules()
    {
        using var cache = new TempFolder();
        var files = new Qm9Files(
            new(TestEnvironment.Data("qm9"), cache.Path, "http://127.0.0.1:1/"),
            _reporter,
            default
        );
        Assert.Equal(3054, files.FindUncharacterized("", archiveIsPublished: false).Count);
        Assert.Empty(_reporter.Warnings);
    }
}
