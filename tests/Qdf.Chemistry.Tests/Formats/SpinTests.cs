using Qdf.Chemistry.Datasets;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

public class SpinTests
{
    [Theory]
    [InlineData("multiplicity=3", 0, 3)]
    [InlineData("mult=3", 0, 3)]
    [InlineData("Multiplicity=triplet", 0, 3)]
    [InlineData("total_charge=0 total_spin=3", 0, 3)]
    [InlineData("spin=3", 0, 3)]
    [InlineData("spin=2", 0, 3)]
    [InlineData("spin=1", 0, 1)]
    [InlineData("spin=0", 0, 1)]
    [InlineData("spin=1 charge=1", 1, 2)]
    [InlineData("spin=2 charge=1", 1, 2)]
    [InlineData("spin=0.5 charge=1", 1, 2)]
    [InlineData("1 2", 1, 2)]
    [InlineData("0 1", 0, 1)]
    [InlineData("1 1", 0, null)]
    [InlineData("", 0, null)]
    public void A_comment_states_the_spin(string comment, int charge, int? multiplicity)
    {
        ReadResult result = Read("a.xyz", $"3\n{comment}\n{WaterAtoms}");
        QdfMolecule water = Assert.Single(result.Molecules);
        Assert.Equal((charge, multiplicity, 0), (water.Charge, water.Multiplicity, water.Properties.Count));
        Assert.Equal(
            multiplicity > 1,
            result.Reporter.Warnings.Exists(text => text.Contains("unpaired", StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData(
        "a.xyz",
        "\n" + WaterAtoms,
        " Properties=species:S:1:pos:R:3:initial_magmoms:R:1\nO 0 0 0 -2\nH 0 1 1 0\nH 1 0 1 0\n",
        3
    )]
    [InlineData("a.sdf", "O   0  0", "O   0  4", 2)]
    [InlineData("a.sdf", "  1  3  1  0\n", "  1  3  1  0\nM  RAD  2   1   3   2   2\n", 4)]
    [InlineData("a.sdf", "0.25 0", "0.25 0 RAD=2", 2)]
    public void Moments_and_radicals_add_up(string name, string from, string to, int multiplicity) =>
        Assert.Equal(
            multiplicity,
            Read(name, Named(name).Edit(from, to)).Molecules.Sum(molecule => molecule.Multiplicity)
        );

    [Fact]
    public void The_multiplicity_is_written_and_cached()
    {
        using var folder = new TempFolder();
        List<QdfMolecule> molecules = Read("a.xyz", Xyz.Edit("id=water", "id=water spin=3")).Molecules;
        Export(folder["a.xyz"], molecules);
        Assert.Equal([3, null], ReadPath(folder["a.xyz"]).Molecules.Select(molecule => molecule.Multiplicity));
        Assert.Contains(
            "multiplicity",
            Assert.Throws<QdfException>(() => Export(folder["a.txt"], molecules)).Message,
            StringComparison.Ordinal
        );

        using var cache = new MemoryStream();
        MoleculeCache.Write(cache, molecules, [], "", new string('a', 64));
        Assert.Equal(
            [3, null],
            MoleculeCache.Read(cache, "", new RecordingReporter()).Select(molecule => molecule.Multiplicity)
        );
    }
}
