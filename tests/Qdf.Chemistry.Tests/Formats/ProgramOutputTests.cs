using Qdf.Chemistry.Formats;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

/// <summary>What particular programs and databases put into XYZ and SDF files.</summary>
public class ProgramOutputTests
{
    [Theory]
    [InlineData("energy=-76.4 Hartree", "Hartree", "a_1")]
    [InlineData("energy = -76.4 kcal mol-1 name=w", "kcal/mol", "w")]
    [InlineData("energy=-76.4 (a.u.)", "Hartree", "a_1")]
    [InlineData("energy=-76.4eV", "eV", "a_1")]
    [InlineData("energy=-76.4 unit=Hartree", "Hartree", "a_1")]
    [InlineData("energy=-76.4 units=\"Hartree,Angstrom\"", "Hartree", "a_1")]
    [InlineData("energy=-76.4 energy_units=au", "Hartree", "a_1")]
    [InlineData("energy=-76.4 relaxed", null, "a_1")]
    [InlineData("-76.4 converged=true", "Hartree", "a_1")]
    [InlineData("Coordinates from ORCA-job w E -76.4", "Hartree", "a_1")]
    [InlineData(" energy: -76.4 gnorm: 0.0004 xtb: 6.5.1 (unknown)", "Hartree", "a_1")]
    [InlineData("water\tEnergy: -76.4", null, "water")]
    [InlineData("-76.4 kJ/mol", "kJ/mol", "a_1")]
    public void The_energy_in_a_comment_is_a_label_with_its_unit(string comment, string? unit, string id)
    {
        QdfMolecule water = Read("a.xyz", $"3\n{comment}\n{WaterAtoms}{AcidXyz}").Clean()[0];
        Assert.Equal((id, 1, -76.4), (water.Id, water.Properties.Count, water.Properties["energy"]));
        Assert.Equal(unit, water.Units.GetValueOrDefault("energy"));
    }

    [Theory]
    [InlineData("energy=-1.5 step=3 unit=eV", "energy=eV")]
    [InlineData("e_hartree=-1.5", "e_hartree=Hartree")]
    [InlineData("e_hartree=-1.5 e_hartree_unit=eV", "e_hartree=eV")]
    public void A_unit_goes_to_the_label_that_it_is_meant_for(string comment, string units) =>
        Assert.Equal(units, Read("a.xyz", $"3\n{comment}\n{WaterAtoms}").Clean()[0].Units.ToString());

    [Theory]
    [InlineData("000003E400000001")]
    [InlineData("0000001E00000002")]
    public void A_hexadecimal_id_is_no_label(string id) =>
        Read("a.sdf", Sdf.Edit("M  END\n", $"M  END\n> <ID2>\n{id}\n\n")).IsWaterAndAcid();

    [Fact]
    public void The_last_record_needs_no_closing_line()
    {
        Read("a.sdf", Sdf[..Sdf.LastIndexOf("\n$$$$", StringComparison.Ordinal)]).IsWaterAndAcid();
        Assert.Equal(-1.5, Read("a.sdf", WaterSdf.Edit("\n\n$$$$\n", "")).Clean()[0].Properties["energy"]);
    }

    [Fact]
    public void A_set_in_the_layout_of_QM9_gives_only_the_labels_that_it_has()
    {
        const string Header =
            "Mine 12\t0.0\t0.0\t0.0\t0.0\t0.0\t-0.25\t0.125\t0.375\t0.0\t0.0\t-76.5\t0.0\t0.0\t0.0\t0.0";
        ReadResult result = Read("a.xyz", $"3\n{Header}\n{WaterAtoms}5.0\t0.0\t0.0\t0.0\nO\tO\nInChI=1S/H2O/h1H2\n");
        Assert.Equal(
            "Homo=-0.25; Lumo=0.125; Gap=0.375; U0=-76.5",
            Assert.Single(result.Molecules).Properties.ToString()
        );
        Assert.Contains("zeros", Assert.Single(result.Reporter.Warnings), StringComparison.Ordinal);
        Assert.Empty(result.Reporter.Failures);
    }

    [Theory]
    [InlineData("C   0  0", "", 2)]
    [InlineData("N   0  0", "", 1)]
    [InlineData("N   0  5", "", 0)]
    [InlineData("N   0  0", "M  RAD  1   1   2\n", 0)]
    [InlineData("C   0  0", "M  RAD  1   1   1\n", 0)]
    [InlineData("C   0  0  0  0  0  2", "", 0)]
    [InlineData("Fe  0  0", "", 0)]
    public void The_bond_table_shows_missing_hydrogens(string atom, string property, int missing)
    {
        ReadResult result = Read("a.sdf", WaterSdf.Edit("O   0  0", atom).Edit("M  END", $"{property}M  END"));
        Assert.Equal(
            missing > 0,
            result.Reporter.Warnings.Exists(text => text.Contains($"lacks {missing}", StringComparison.Ordinal))
        );
        using var folder = new TempFolder();
        Export(folder["a.xyz"], result.Molecules);
        Assert.Equal(
            (missing, missing),
            (result.Molecules[0].ImplicitHydrogens, ReadPath(folder["a.xyz"]).Molecules[0].ImplicitHydrogens)
        );
    }

    [Fact]
    public void A_flat_molecule_with_long_bonds_is_no_drawing() =>
        Read("a.xyz", "6\n\nC 0.67 0 0\nC -0.67 0 0\nBr 1.7 1.6 0\nBr 1.7 -1.6 0\nCl -1.6 1.46 0\nCl -1.6 -1.46 0")
            .Clean();

    [Fact]
    public void A_column_of_zeros_does_not_hide_the_charges() =>
        Assert.Equal(
            -1,
            Read(
                "a.xyz",
                "2\nProperties=species:S:1:pos:R:3:initial_charges:R:1:charges:R:1\nO 0 0 0 0 -1.2\nH 0 0 1 0 0.2"
            )
                .Molecules[0]
                .Charge
        );

    [Fact]
    public void Nanometres_read_as_angstroms_are_too_dense()
    {
        string Grid(int tenths) =>
            $"343\n\n{string.Concat(Enumerable.Range(0, 343).Select(i => Atom(i % 7, i / 7 % 7, i / 49, tenths)))}";
        static string Atom(int x, int y, int z, int tenths) => $"C {x * tenths}e-1 {y * tenths}e-1 {z * tenths}e-1\n";
        Assert.Contains(
            "limit of 40",
            Read("a.xyz", Grid(2)).Failed(DataErrors.LimitExceeded, 1).Message,
            StringComparison.Ordinal
        );
        Assert.Null(Crowding.Describe(Read("a.xyz", Grid(12)).Clean()[0]));
    }
}
