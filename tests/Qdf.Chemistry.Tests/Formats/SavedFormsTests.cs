using System.Globalization;
using System.Text;
using Qdf.Chemistry.Formats;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

/// <summary>A file as people really save it gives the same result as a clean one.</summary>
public class SavedFormsTests
{
    private static readonly Dictionary<string, Func<string, byte[]>> Forms = new()
    {
        ["clean"] = text => text.Bytes(),
        ["UTF-8 mark"] = text => ("\uFEFF" + text).Bytes(),
        ["UTF-16"] = text => Encoding.Unicode.GetBytes("\uFEFF" + text.Edit("\n", "\r\n")),
        ["UTF-16 big-endian"] = text => Encoding.BigEndianUnicode.GetBytes("\uFEFF" + text),
        ["UTF-16 unmarked"] = Encoding.Unicode.GetBytes,
        ["UTF-32"] = text => Encoding.UTF32.GetBytes("\uFEFF" + text),
        ["CRLF"] = text => text.Edit("\n", "\r\n").Bytes(),
        ["CR"] = text => text.Edit("\n", "\r").Bytes(),
        ["CR CR LF"] = text => text.Edit("\n", "\r\r\n").Bytes(),
        ["tabs"] = text => text.Edit(" ", "\t").Bytes(),
        ["no-break spaces"] = text => text.Edit(" ", "\u00A0").Bytes(),
        ["trailing spaces"] = text => text.Edit("\n", "  \n").Bytes(),
        ["blank lines around"] = text => $"\n \n{text}\n\n".Bytes(),
        ["no final newline"] = text => text.TrimEnd().Bytes(),
        ["Ctrl+Z"] = text => (text + "\u001A").Bytes(),
        ["upper-case element"] = text => text.Edit("Cl ", "CL ").Bytes(),
        ["lower-case element"] = text => text.Edit("Cl ", "cl ").Edit("O ", "o ").Bytes(),
        ["numbered atom"] = text => text.Edit("Cl ", "Cl1 ").Edit("H ", "H12 ").Bytes(),
        ["atomic number"] = text => text.Edit("Cl ", "17 ").Edit("O ", "8 ").Edit("H ", "1 ").Bytes(),
        ["some atomic numbers"] = text => text.Edit("Cl ", "17 ").Bytes(),
        ["Fortran exponent"] = text => text.Edit("0.001", "1.0D-3").Edit("-2.25", "-0.225d+01").Bytes(),
        ["Mathematica exponent"] = text => text.Edit("0.001", "1.*^-3").Edit("-2.25", "-22.5*^-1").Bytes(),
        ["decimal comma"] = text => text.Edit("0.75", "0,75").Bytes(),
        ["typeset minus"] = text => text.Edit("-0.", "\u22120.").Edit("-1.5", "\u22121.5").Bytes(),
    };

    public static IEnumerable<object[]> FormatsAndForms =>
        from name in new[] { "a.xyz", "a.sdf", "a.txt" }
        from form in Forms.Keys
        select new object[] { name, form };

    [Theory]
    [MemberData(nameof(FormatsAndForms))]
    public void Every_form_of_every_format_reads_the_same(string name, string form) =>
        Read(name, Forms[form](Named(name))).IsWaterAndAcid();

    [Theory]
    [InlineData("a.xyz", "\n2\n", "\n\n\n2\n")]
    [InlineData("a.xyz", "\nH", "\n\nH")]
    [InlineData("a.xyz", "\n2\n", "\n\uFEFF  2\n")]
    [InlineData("a.xyz", "-0.5\n", "-0.5 0.41 text\n")]
    [InlineData("a.xyz", "\nO ", "\n1 O ")]
    [InlineData("a.xyz", "id=water energy=", "ID = 'water', Energy = ")]
    [InlineData("a.xyz", "id=water", "Lattice=\"9 0 0 0 9 0 0 0 9\" pbc=\"F F F\" note= name=water")]
    [InlineData("a.xyz", WaterAtoms, "O 8.0 0.0 0.0 0.125\nH 1.0 0.0 0.75 -0.5\nH 1.0 0.0 -0.75 -0.5\n")]
    [InlineData(
        "a.xyz",
        "\n" + WaterAtoms,
        " Properties=q:R:1:pos:R:3:Z:I:1\n7 0 0 0.125 8\n7 0 0.75 -0.5 1\n7 0 -0.75 -0.5 1\n"
    )]
    [InlineData("a.txt", "\n\n", "\n\n\n\n")]
    [InlineData("a.txt", "\n\n", "\n")]
    [InlineData("a.txt", "-0.5\n", "-0.5 0.41\n")]
    [InlineData("a.txt", "-2.25", "-2,25")]
    [InlineData("a.sdf", "$$$$\n", "$$$$\n\n")]
    [InlineData("a.sdf", "3D\n\n", "3D\n")]
    [InlineData("a.sdf", "0999 V2000", "0")]
    [InlineData("a.sdf", "-1.5\n\n", "-1,5\n")]
    [InlineData("a.sdf", "M  END\n", "M  END\n> <note>\ntwo\nlines\n\n")]
    public void Layouts_of_one_format_read_the_same(string name, string from, string to) =>
        Read(name, Named(name).Edit(from, to)).IsWaterAndAcid();

    [Theory]
    [InlineData("a.dat", Xyz)]
    [InlineData("a.txt", Xyz)]
    [InlineData("a.xyz", Sdf)]
    [InlineData("a", Text)]
    public void The_content_tells_the_format(string name, string text) => Read(name, text).IsWaterAndAcid();

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    public void The_current_culture_does_not_matter(string culture)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        using var folder = new TempFolder();
        CultureInfo.CurrentCulture = new CultureInfo(culture);
        try
        {
            Export(folder["a.xyz"], Read("a.sdf", Sdf).Clean());
            Assert.Contains("energy=-2.25", File.ReadAllText(folder["a.xyz"]), StringComparison.Ordinal);
            ReadPath(folder["a.xyz"]).IsWaterAndAcid();
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void Bytes_that_are_not_UTF8_are_read_as_Windows_1252()
    {
        Assert.Equal("é–Å", TextDecoder.Decode([0xE9, 0x96, 0xC5]));
        Assert.Equal("é", TextDecoder.Decode("\uFEFFé".Bytes()));
        Assert.Equal(["éther", "acid"], Read("a.sdf", Encoding.Latin1.GetBytes(Sdf.Edit("water", "éther"))).Ids);
    }

    [Fact]
    public void Decimals_are_rounded_as_the_framework_rounds_them()
    {
        var random = new Random(1);
        for (int i = 0; i < 20_000; i++)
        {
            double size = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-3, 9));
            string text = size.ToString($"F{random.Next(18)}", CultureInfo.InvariantCulture);
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), NumberText.OrNaN(text));
        }
    }

    [Fact]
    public void Frames_without_ids_take_their_title_or_the_file_name()
    {
        Assert.Equal(["my water"], Read("my water.xyz", $"3\n\n{WaterAtoms}").Ids);
        Assert.Equal(["w"], Read("w.xyz", $"3\nmade by hand\n{WaterAtoms}").Ids);
        Assert.Equal(
            ["w_1", "second one", "w_3"],
            Read("w.xyz", $"3\n\n{WaterAtoms}3\nsecond one\n{WaterAtoms}3\n energy: -5.1\n{WaterAtoms}").Ids
        );
        Assert.Equal(["w_1", "w_2"], Read("w.sdf", Sdf.Edit("water", "").Edit("acid", "")).Ids);
        Assert.Equal(
            ["w"],
            Read("w.mol", WaterSdf[..WaterSdf.IndexOf('>', StringComparison.Ordinal)].Edit("water", "")).Ids
        );
        Assert.Equal(["7", "acid"], Read("w.txt", Text.Edit("water", "7")).Ids);
    }

    [Fact]
    public void SDF_counts_and_coordinates_may_run_together()
    {
        string atoms = string.Concat(
            Enumerable.Range(0, 110).Select(i => $"-1{i:000}.5000-2000.2500-3000.1250 Fe  0  0\n")
        );
        string bonds = string.Concat(Enumerable.Repeat("100101  1  0\n", 115));
        QdfMolecule chain = Read("a.mol", $"chain\n\n\n110115  0  0  0  0  0  0  0  0999 V2000\n{atoms}{bonds}M  END\n")
            .Clean()
            .Single();
        Assert.Equal((110, new QdfAtom(26, -1109.5, -2000.25, -3000.125)), (chain.AtomCount, chain.Atoms[^1]));
    }

    [Fact]
    public void A_QM9_file_gives_its_properties_and_atomization_energies()
    {
        QdfMolecule water = Read("a.xyz", Qm9 + Qm9).Clean()[1];
        Assert.Equal("dsgdb9nsd_900001", water.Id);
        Assert.Equal(Water, water.Atoms.AsEnumerable());
        Assert.Equal(
            (19, 0.025, "Hartree", "Debye"),
            (water.Properties.Count, water.Properties["zpve"], water.Units["Zpve"], water.Units["Mu"])
        );
        Assert.Equal((-76.5 + 75.064579 + (2 * 0.500273)) * 27.2114, water.Properties["AtomizationEnergy"], 10);
    }

    [Theory]
    [InlineData("d/X_atomizationenergy_kcalmol.txt", "-1", "AtomizationEnergy=kcal/mol", null)]
    [InlineData("X_homolumo_eV/val.txt", "-1 2", "Homo=eV; Lumo=eV", DataSplit.Validation)]
    [InlineData("X_shift_meV/train.txt", "-1 2", "shift1=meV; shift2=meV", DataSplit.Train)]
    [InlineData("my_new_data/test.txt", "-1", "", DataSplit.Test)]
    public void The_authors_names_give_labels_units_and_splits(
        string path,
        string labels,
        string units,
        DataSplit? split
    )
    {
        QdfMolecule water = Read(path, $"water\n{WaterAtoms}{labels}\n").Clean().Single();
        Assert.Equal((units, split, -1), (water.Units.ToString(), water.Split, water.Properties.Values.First()));
    }

    [Theory]
    [InlineData("", LengthUnit.Bohr, 1.058354421806)]
    [InlineData("length_unit=bohr", LengthUnit.Angstrom, 1.058354421806)]
    [InlineData("length_unit=Angstrom", LengthUnit.Bohr, 2)]
    public void Lengths_come_out_in_angstroms(string comment, LengthUnit unit, double expected) =>
        Assert.Equal(
            expected,
            Read("a.xyz", $"1\n{comment}\nH 0 2 0", new() { LengthUnit = unit }).Clean()[0].Atoms[0].Y,
            12
        );

    [Fact]
    public void Molecules_share_their_units_and_lines_may_cross_buffers()
    {
        List<QdfMolecule> many = Read(
                "a.xyz",
                string.Concat(Enumerable.Repeat(WaterXyz.Edit("-1.5", "-1.5 energy_unit=ha").Edit("\n", "\r\n"), 3000))
            )
            .Clean();
        Assert.Equal((3000, 14996, "Hartree"), (many.Count, many[^1].Source!.Line, many[0].Units["energy"]));
        Assert.Same(many[0].Units, many[^1].Units);
    }
}
