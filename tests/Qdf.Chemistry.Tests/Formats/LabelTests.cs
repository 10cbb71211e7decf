using Qdf.Chemistry.Formats;
using static Qdf.Chemistry.Formats.DataErrors;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

public sealed class LabelTests : IDisposable
{
    private static readonly QdfMolecule[] Bare = [new("water", [.. Water]), new("acid", [.. Acid])];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("id,e\nwater,-1.5\nacid,-2.25\n")]
    [InlineData("\uFEFFID;e\r\nacid;-2,25\r\n;\r\nwater;-1,5\r\n")]
    [InlineData("Energies, run 2;;\n\nYear;2026;\nName;e;note\nwater;-1,5;a, b\nacid;-2,25;\"x;\ny\"\n")]
    [InlineData("My energies\nwhat,e\nwater,\"-1,5\"\nacid,\"-2,25\"\n")]
    [InlineData("sep=;\nmolecule;e\nwater;-1.5\nacid;-2.25")]
    [InlineData("#TYPE Object\n\"Id\",\"e\"\n\"water\",\"-1.5\"\n\"acid\",\"-2.25\"\n")]
    [InlineData("e\tMol ID\n-1.5\twater\n-225D-2\tacid\n")]
    [InlineData(",file,smiles,e\n0,set/water.xyz,O,-1.5\n1,acid.sdf,Cl,-2.25\n")]
    [InlineData("id   e\n water  -1.5\n acid  -2.25\n")]
    [InlineData("id , e,,\n water , \u22121.5,,\nid,e\nacid,-2.25\nacid,-2.25\n")]
    [InlineData("id;e\nwater;-1,500\nacid;-2,250\n")]
    public void Spreadsheets_join_alike(string csv) => Join(csv).IsWaterAndAcid();

    [Theory]
    [InlineData("id,e\nwater,\"-1,234.5\"", -1234.5)]
    [InlineData("id;e\nwater;-1.234,567", -1234.567)]
    [InlineData("id;e\nwater;-1 234,5", -1234.5)]
    [InlineData("id;e\nwater;-1.234", -1.234)]
    public void Digits_may_be_grouped(string csv, double expected) => Assert.Equal(expected, Join(csv, molecules: Bare[..1]).Clean()[0].Properties["e"]);

    [Theory]
    [InlineData("id,e (kcal/mol)\nwater,1", "e=kcal/mol")]
    [InlineData("id,e [Ha]\nwater,1", "e=Hartree")]
    [InlineData("id,e / kJ/mol\nwater,1", "e=kJ/mol")]
    [InlineData("id,e_kcal_mol\nwater,1", "e_kcal_mol=kcal/mol")]
    [InlineData("id,e\n,eV\nwater,1", "e=eV")]
    [InlineData("id,e\nwater,1 meV", "e=meV")]
    [InlineData("id,e,e_unit\nwater,1,ev", "e=eV")]
    [InlineData("id,e (DFT),homo,u0\nwater,1,2,3", "")]
    public void Units_are_taken_only_where_they_are_written(string csv, string units) =>
        Assert.Equal(units, Join(csv, molecules: Bare[..1]).Clean()[0].Units.ToString());

    [Theory]
    [InlineData("id,e\nwater,\nacid,1", MissingLabel, 2L)]
    [InlineData("id,e\nacid,1", MissingLabel, null)]
    [InlineData("id,e\nwater,NaN\nacid,1", InvalidNumber, 2L)]
    [InlineData("id,e\nacid,1\nwater,#DIV/0!", InvalidNumber, 3L)]
    [InlineData("id,e\nwater,\"1,234\"\nacid,1.5", InvalidNumber, 2L)]
    [InlineData("id;e\nwater;1.234\nacid;1,5", InvalidNumber, 2L)]
    [InlineData("id,e\nwater,-1,5\nacid,1", InvalidLabelFile, 2L)]
    [InlineData("id,e\nwater,1\nacid,1\nwater,2", DuplicateLabel, 2L)]
    public void A_molecule_without_a_sound_row_is_reported(string csv, string errorId, long? line) => Join(csv).Failed(errorId, line, "acid");

    [Theory]
    [InlineData("water,1\nacid,2", InvalidLabelFile)]
    [InlineData("", InvalidLabelFile)]
    [InlineData("id,e\nwater,1\n\"acid,2\n", InvalidLabelFile)]
    [InlineData("id,e,E\nwater,1,2", DuplicateLabel)]
    public void An_unusable_file_is_refused(string csv, string errorId) => Assert.Equal(errorId, Assert.Throws<QdfException>(() => Join(csv)).ErrorId);

    [Fact]
    public void An_empty_cell_is_reported_and_is_not_zero()
    {
        ReadResult result = Join("id,e,gap\nwater,1,2\nacid,3,\n");
        result.Failed(MissingLabel, 3, "water", "acid");
        Assert.Equal(["e"], result.Molecules[1].Properties.Keys);
        Join("id,e,gap\nwater,-1.5,2\nacid,-2.25,NaN\n", new() { Properties = ["E"] }).IsWaterAndAcid();
    }

    [Fact]
    public void Unmatched_rows_are_listed_but_not_those_of_filtered_molecules() => Assert.Contains(
        "line 4: 1 of 3 rows match no molecule: 'Water'", Join("id,e\nwater,1\nacid,2\nWater,3", new() { MinAtoms = 3 }).Reporter.Warnings.Single(), StringComparison.Ordinal);

    [Fact]
    public void Ids_match_by_file_name_by_number_or_in_a_chosen_column()
    {
        Assert.Equal(4, Join("id,e\nfile,4", molecules: Read("file.sdf", WaterSdf).Molecules).Clean()[0].Properties["e"]);
        Assert.Equal(5, Join("id,e\n7,5", molecules: [Bare[0] with { Id = "007" }]).Clean()[0].Properties["e"]);
        Assert.Equal(7, Join("id,e\n\u00E9,7", molecules: [Bare[0] with { Id = "e\u0301" }]).Clean()[0].Properties["e"]);
        Assert.Equal(6, Join("id,e\ngdb_900001,6", molecules: Read("a.xyz", Qm9).Molecules).Clean()[0].Properties["e"]);
        Join("id,code,e\nacid,water,-1.5\nwater,acid,-2.25", new() { IdColumn = "Code" }).IsWaterAndAcid();
    }

    [Fact]
    public void A_row_may_give_the_split_and_charge()
    {
        ReadResult result = Join("id,e,split,charge\nwater,1,val,0\nacid,2,test,-1");
        Assert.Equal([(DataSplit.Validation, 0), (DataSplit.Test, -1)], result.Molecules.Select(molecule => (molecule.Split!.Value, molecule.Charge)));
        Assert.Single(result.Reporter.Warnings);
    }

    [Fact]
    public void Mixed_units_are_an_error_until_a_unit_is_asked_for()
    {
        List<QdfMolecule> mixed = Read("a.xyz", Xyz.Edit("-1.5", "-1.5 energy_unit=eV").Edit("-2.25", "-2250 energy_unit=meV")).Clean();
        Import(mixed, new()).Failed(MixedUnits, 6, "water");
        Import(mixed, new() { Unit = "eV" }).IsWaterAndAcid();
    }

    [Fact]
    public void The_unit_converts_energies_states_unknowns_and_leaves_the_rest()
    {
        List<QdfMolecule> water = Read("a.xyz", WaterXyz.Edit("-1.5", "1 energy_unit=Hartree mu=2 mu_unit=Debye step=3")).Clean();
        Assert.False(Import(water, new()).Clean()[0].Units.ContainsKey("step"));
        ReadResult result = Import(water, new() { Unit = "KCAL/MOL" });
        Assert.Equal([627.5095, 2, 3], result.Molecules[0].Properties.Values.Select(value => Math.Round(value, 4)));
        Assert.Equal("energy=kcal/mol; mu=Debye; step=kcal/mol", result.Molecules[0].Units.ToString());
        Assert.Contains("'step'", Assert.Single(result.Reporter.Warnings), StringComparison.Ordinal);
        Assert.Equal("step=eV", Import(water, new() { Unit = "eV", Properties = ["step"] }).Clean()[0].Units.ToString());
        Import(water, new() { Properties = ["gap"] }).Failed(MissingLabel, 1);
        Assert.Equal(UnknownUnit, Assert.Throws<QdfException>(() => Import(water, new() { Unit = "kcal" })).ErrorId);
    }

    private ReadResult Join(string csv, ImportOptions? options = null, IEnumerable<QdfMolecule>? molecules = null)
    {
        File.WriteAllText(_folder["labels.csv"], csv);
        return Import(molecules ?? Bare, (options ?? new()) with { LabelPath = _folder["labels.csv"] });
    }
}
