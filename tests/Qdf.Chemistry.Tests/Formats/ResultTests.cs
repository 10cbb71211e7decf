using Qdf.Chemistry.Formats;
using Qdf.Chemistry.Smiles;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

/// <summary>Results and the input's own text on their way into files, and salts on their way in.</summary>
public sealed class ResultTests : IDisposable
{
    private static readonly ResultColumn[] Results =
    [
        ResultColumn.Flags(FileAttributes.ReadOnly | FileAttributes.Hidden),
        ResultColumn.Of("Gap", 2.5, "eV"),
        ResultColumn.BondsChanged(false),
    ];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_table_has_the_columns_of_all_rows_and_text_stays_text()
    {
        string text = Xyz.Edit("id=water", "id=-w note=\"=1+1, or \\\"2\\\"\" smiles=O");
        List<QdfMolecule> molecules = Read("a.xyz", text.Edit("id=acid", "id=acid gap=7 gap_unit=eV charge=-2"))
            .Clean();
        Write("a.csv", molecules);
        Assert.Equal(
            """"
            Id,Smiles,note,energy,Charge,Input gap (eV),Gap (eV),BondsChanged,Flags
            '-w,O,"'=1+1, or ""2""",-1.5,0,,2.5,False,"ReadOnly, Hidden"
            acid,,,-2.25,-2,7,2.5,False,"ReadOnly, Hidden"

            """",
            System.Text.Encoding.UTF8.GetString(File.ReadAllBytes(_folder["a.csv"]))
        );
        var labels = new ImportOptions { LabelPath = _folder["a.csv"], Properties = ["Gap"] };
        QdfMolecule back = Import([new("-w", [.. Water])], labels).Molecules.Single();
        Assert.Equal(("O", "=1+1, or \"2\"", "eV"), (back.Smiles, back.TextProperties["note"], back.Units["Gap"]));
    }

    [Fact]
    public void A_code_keeps_its_zeros()
    {
        File.WriteAllText(_folder["in.csv"], "id,lot\nwater,007\nacid,120\n");
        Write(
            "a.csv",
            Import([new("water", [.. Water]), new("acid", [.. Acid])], new() { LabelPath = _folder["in.csv"] }).Clean()
        );
        Assert.Equal(["lot", "007", "120"], File.ReadLines(_folder["a.csv"]).Select(line => line.Split(',')[1]));
    }

    [Fact]
    public void A_table_with_other_letters_is_marked_for_Excel()
    {
        Write("a.tsv", [new("éther", [.. Water])]);
        Assert.Equal("\uFEFFId\tGap".Bytes(), File.ReadAllBytes(_folder["a.tsv"])[..9]);
    }

    [Theory]
    [InlineData("a.xyz")]
    [InlineData("a.sdf")]
    public void A_file_of_structures_keeps_results_flags_and_texts(string name)
    {
        Write(name, Read("a.sdf", WaterSdf.Edit("M  END\n", "M  END\n> <SMILES>\nO\n\n> <lot>\nA = 1\n\n")).Clean());
        QdfMolecule back = ReadPath(_folder[name]).Clean().Single();
        Assert.Equal(("O", "energy=-1.5; Gap=2.5"), (back.Smiles, back.Properties.ToString()));
        Assert.Equal("lot=A = 1; Flags=ReadOnly, Hidden; BondsChanged=False", back.TextProperties.ToString());
    }

    [Fact]
    public void A_molecule_whose_bonds_changed_costs_an_SDF_only_itself()
    {
        var reporter = new RecordingReporter();
        List<QdfMolecule> molecules = Read("a.sdf", Sdf).Clean();
        using var writer = DatasetWriter.For(_folder["a.sdf"], null, reporter);
        writer.Write("water", molecules[0] with { Bonding = null }, [ResultColumn.BondsChanged(true)]);
        writer.Write(molecules[1]);
        writer.Commit();
        Assert.Contains("changed its bonds", reporter.Failures.Single().Message, StringComparison.Ordinal);
        Assert.Equal(["acid"], ReadPath(_folder["a.sdf"]).Ids);
    }

    [Fact]
    public void An_export_removes_what_a_killed_one_left_and_spares_a_live_one()
    {
        using var live = new AtomicFile(_folder["live.xyz"]);
        string own = Path.GetFileName(Directory.GetFiles(_folder.Path).Single());
        (string killed, string elsewhere) = ($"{own[..9]}7fffffff{own[17..]}", $".{Guid.Empty:N}.tmp");
        File.WriteAllText(_folder[killed], "");
        File.WriteAllText(_folder[elsewhere], "");
        Write("a.xyz", [new("water", [.. Water])]);
        Assert.Equivalent(
            new[] { own, elsewhere, "a.xyz" },
            Directory.GetFiles(_folder.Path).Select(Path.GetFileName),
            strict: true
        );
    }

    [Theory]
    [InlineData("[Na+].CC(=O)[O-]", "CC(=O)[O-]")]
    [InlineData("Cl.CN.O", "CN")]
    [InlineData("C1.C1", "C1.C1")]
    public void The_largest_part_of_a_SMILES_has_the_most_heavy_atoms(string smiles, string expected) =>
        Assert.Equal(expected, LargestFragment.Of(smiles));

    [Fact]
    public void A_structure_loses_its_counter_ion_and_solvent()
    {
        const string Salt =
            "6\nid=salt\nNa 2.2 0 0\n" + "O 0 0 0\nCl -1.7 0 0\n" + "O 6 0 0.125\nH 6 0.75 -0.5\nH 6 -0.75 -0.5\n";
        QdfMolecule ion = Import(Read("a.xyz", Salt).Clean(), new() { LargestFragment = true, MaxAtoms = 2 }).Clean()[
            0
        ];
        Assert.Equal(("ClO", -1), (ion.Formula, ion.Charge));

        // What charge the iron has, no file of coordinates says.
        Import(Read("a.xyz", Salt.Edit("Na 2.2", "Fe -9")).Clean(), new() { LargestFragment = true })
            .Failed(DataErrors.InvalidRecord, 1);

        string sodium = "    0.0000    0.0000    4.0000 Na  0  3\n    0.0000    0.0000    0.1250 N   0  5";
        string amide = WaterSdf.Edit("    0.0000    0.0000    0.1250 O   0  0", sodium).Edit("  3  2  0", "  4  2  0");
        ion = LargestFragment.Of(
            Read("a.sdf", amide.Edit("  1  2  1", "  2  4  1").Edit("  1  3  1", "  2  3  1")).Clean()[0]
        )!;
        Assert.Equal(("H2N", -1, new StatedBond(0, 2, 1)), (ion.Formula, ion.Charge, ion.Bonding!.Bonds[0]));
    }

    private void Write(string name, List<QdfMolecule> molecules)
    {
        using var writer = DatasetWriter.For(_folder[name], null, new RecordingReporter());
        molecules.ForEach(molecule => writer.Write(molecule.Id, molecule, Results));
        writer.Commit();
    }
}
