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
    [InlineData("# id e\nwater -1.5\nacid -2.25\n")]
    [InlineData("# Run two\n# species e\nwater -1.5\nacid -2.25\n")]
    [InlineData(",species,e\n0,water,-1.5\n1,acid,-2.25\n")]
    [InlineData(",e\nwater,-1.5\nacid,-2.25\n")]
    public void Spreadsheets_join_alike(string csv) => Join(csv).IsWaterAndAcid();

    [Theory]
    [InlineData("id,e\nwater,\"-1,234.5\"", -1234.5)]
    [InlineData("id;e\nwater;-1.234,567", -1234.567)]
    [InlineData("id;e\nwater;-1 234,5", -1234.5)]
    [InlineData("id;e\nwater;-1.234", -1.234)]
    public void Digits_may_be_grouped(string csv, double expected) =>
        Assert.Equal(expected, Join(csv, molecules: Bare[..1]).Clean()[0].Properties["e"]);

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
    [InlineData("E (a.u.)", "E", -2078.95)]
    [InlineData("E (B3LYP, Hartree)", "E (B3LYP)", -2078.95)]
    [InlineData("E (CCSD(T) in Eh)", "E (CCSD(T) in Eh)", -2078.95)]
    [InlineData("E (Hartree/particle)", "E", -2078.95)]
    [InlineData("E_au", "E_au", -2078.95)]
    [InlineData("E_hartree_dft", "E_hartree_dft", -2078.95)]
    [InlineData("E [kcal mol\u207B\u00B9]", "E", -3.313)]
    [InlineData("E(kcal/mol)_DFT", "E_DFT", -3.313)]
    [InlineData("E in kcal per mole", "E in kcal per mole", -3.313)]
    [InlineData("E (kJ\u00B7mol\u22121)", "E", -0.792)]
    [InlineData("E, kJ/mol", "E, kJ/mol", -0.792)]
    [InlineData("E (Hartree-Fock)", "E (Hartree-Fock)", -76.4)]
    [InlineData("binding_Au", "binding_Au", -76.4)]
    public void A_written_unit_is_converted_however_it_is_spelled(string heading, string name, double electronVolts)
    {
        QdfMolecule water = Join($"id,\"{heading}\"\nwater,-76.4", new() { Unit = "eV" }, Bare[..1]).Clean()[0];
        Assert.Equal(electronVolts, water.Properties[name], 1e-3);
    }

    [Theory]
    [InlineData("dipole (a.u.)", "a.u.")]
    [InlineData("S (cal/mol/K)", "cal/mol/K")]
    [InlineData("E (eV per atom)", "eV/atom")]
    public void Another_quantity_keeps_its_unit(string heading, string unit)
    {
        QdfMolecule water = Join($"id,{heading}\nwater,2", new() { Unit = "eV" }, Bare[..1]).Molecules.Single();
        Assert.Equal((2, unit), (water.Properties.Values.Single(), water.Units.Values.Single()));
    }

    [Theory]
    [InlineData("E (mHa)")]
    [InlineData("E (kcals/mo)")]
    [InlineData("E (10^-3 Hartree)")]
    [InlineData("E_keV")]
    public void What_only_looks_like_a_unit_is_never_relabelled(string heading) =>
        Join($"id,{heading}\nwater,2", new() { Unit = "eV" }, Bare[..1]).Failed(UnknownUnit, null);

    [Theory]
    [InlineData(",cid,e\n0,1,-10.1\n1,2,-18.2\n")]
    [InlineData("\"\",\"cid\",\"e\"\n\"1\",2,-18.2\n\"2\",1,-10.1\n")]
    [InlineData(",Unnamed: 0,PubChem CID,e\n0,7,1,-10.1\n1,8,2,-18.2\n")]
    [InlineData(",cid,e\n0.0,1.0,-10.1\n1.0,2.0,-18.2\n")]
    [InlineData("e,cid,\n-10.1,1\n-18.2,2\n")]
    [InlineData("id,e\n1.0,-10.1\n2.0,-18.2\n")]
    public void Numbered_molecules_get_their_own_rows(string csv) =>
        Assert.Equal(
            ["e=-10.1", "e=-18.2"],
            Join(csv, molecules: [Bare[0] with { Id = "1" }, Bare[1] with { Id = "2" }])
                .Clean()
                .Select(each => each.Properties.ToString())
        );

    [Theory]
    [InlineData(",number,e\n0,1,-10.1\n1,2,-18.2\n", "-IdColumn")]
    [InlineData(",e\n0,-10.1\n1,-18.2\nTotal,-28.3\n", "-IdColumn")]
    [InlineData(",e\n0,-10.1\n1,-18.2\n", "-IdColumn")]
    [InlineData("id,e\nwater,(10.1)\n", "line 2: The cell '(10.1)'")]
    [InlineData("id,e\nwater,-10.1 \u00B1 0.2\n", "line 2: The cell '-10.1 \u00B1 0.2'")]
    public void An_unclear_table_is_refused_with_the_remedy(string csv, string words) =>
        Assert.Contains(words, Assert.Throws<QdfException>(() => Join(csv)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("xtbopt.xyz", "", "")]
    [InlineData("final.xyz", "", "")]
    [InlineData("xtbopt.xyz", "/xtbopt.xyz", "/xtbopt")]
    public void Files_of_one_name_join_by_their_folders(string file, string inRow, string inId)
    {
        foreach (string name in (string[])["a", "b", "c"])
        {
            File.WriteAllText(Path.Join(Directory.CreateDirectory(_folder[name]).FullName, file), $"3\n\n{WaterAtoms}");
        }

        ReadResult result = Join(
            $"id,e\nc{inRow},3\nb{inRow},2\n",
            molecules: ReadPath(_folder.Path, new() { Recurse = true }).Clean()
        );
        result.Failed(MissingLabel, 1, $"b{inId}", $"c{inId}");
        Assert.Equal([2, 3], result.Molecules.Select(molecule => molecule.Properties["e"]));
    }

    [Theory]
    [InlineData("id,e\nwater,\nacid,1", MissingLabel, 2L)]
    [InlineData("id,e\nacid,1", MissingLabel, null)]
    [InlineData("id,e\nwater,NaN\nacid,1", InvalidNumber, 2L)]
    [InlineData("id,e\nacid,1\nwater,#DIV/0!", InvalidNumber, 3L)]
    [InlineData("id,e\nwater,\"1,234\"\nacid,1.5", InvalidNumber, 2L)]
    [InlineData("id;e\nwater;1.234\nacid;1,5", InvalidNumber, 2L)]
    [InlineData("id,e\nwater,-1,5\nacid,1", InvalidLabelFile, 2L)]
    [InlineData("id,e\nwater,1\nacid,1\nwater,2", DuplicateLabel, 2L)]
    public void A_molecule_without_a_sound_row_is_reported(string csv, string errorId, long? line) =>
        Join(csv).Failed(errorId, line, "acid");

    [Theory]
    [InlineData("water,1\nacid,2", InvalidLabelFile)]
    [InlineData("", InvalidLabelFile)]
    [InlineData("id,e\nwater,1\n\"acid,2\n", InvalidLabelFile)]
    [InlineData("id,e,E\nwater,1,2", DuplicateLabel)]
    public void An_unusable_file_is_refused(string csv, string errorId) =>
        Assert.Equal(errorId, Assert.Throws<QdfException>(() => Join(csv)).ErrorId);

    [Fact]
    public void An_empty_cell_is_reported_and_is_not_zero()
    {
        ReadResult result = Join("id,e,gap\nwater,1,2\nacid,3,\n");
        result.Failed(MissingLabel, 3, "water", "acid");
        Assert.Equal(["e"], result.Molecules[1].Properties.Keys);
        Join("id,e,gap\nwater,-1.5,2\nacid,-2.25,NaN\n", new() { Properties = ["E"] }).IsWaterAndAcid();
    }

    [Fact]
    public void Unmatched_rows_are_listed_but_not_those_of_filtered_molecules() =>
        Assert.Contains(
            "line 4: 1 of 3 rows match no molecule: 'Water'",
            Join("id,e\nwater,1\nacid,2\nWater,3", new() { MinAtoms = 3 }).Reporter.Warnings.Single(),
            StringComparison.Ordinal
        );

    [Fact]
    public void Ids_match_by_file_name_by_number_or_in_a_chosen_column()
    {
        Assert.Equal(
            4,
            Join("id,e\nfile,4", molecules: Read("file.sdf", WaterSdf).Molecules).Clean()[0].Properties["e"]
        );
        Assert.Equal(5, Join("id,e\n7,5", molecules: [Bare[0] with { Id = "007" }]).Clean()[0].Properties["e"]);
        Assert.Equal(
            7,
            Join("id,e\n\u00E9,7", molecules: [Bare[0] with { Id = "e\u0301" }]).Clean()[0].Properties["e"]
        );
        Assert.Equal(6, Join("id,e\ngdb_900001,6", molecules: Read("a.xyz", Qm9).Molecules).Clean()[0].Properties["e"]);
        Join("id,code,e\nacid,water,-1.5\nwater,acid,-2.25", new() { IdColumn = "Code" }).IsWaterAndAcid();
    }

    [Fact]
    public void A_row_may_give_the_split_and_charge()
    {
        ReadResult result = Join("id,e,split,charge\nwater,1,val,0\nacid,2,test,-1");
        Assert.Equal(
            [(DataSplit.Validation, 0), (DataSplit.Test, -1)],
            result.Molecules.Select(molecule => (molecule.Split!.Value, molecule.Charge))
        );
        Assert.Empty(result.Reporter.Warnings);
    }

    [Fact]
    public void Mixed_units_are_an_error_until_a_unit_is_asked_for()
    {
        List<QdfMolecule> mixed = Read(
                "a.xyz",
                Xyz.Edit("-1.5", "-1.5 energy_unit=eV").Edit("-2.25", "-2250 energy_unit=meV")
            )
            .Clean();
        Import(mixed, new()).Failed(MixedUnits, 6, "water");
        Import(mixed, new() { Unit = "eV" }).IsWaterAndAcid();
    }

    [Fact]
    public void The_unit_converts_energies_states_unknowns_and_leaves_the_rest()
    {
        List<QdfMolecule> water = Read(
                "a.xyz",
                WaterXyz.Edit("-1.5", "1 energy_unit=Hartree mu=2 mu_unit=Debye step=3")
            )
            .Clean();
        Assert.False(Import(water, new()).Clean()[0].Units.ContainsKey("step"));
        ReadResult result = Import(water, new() { Unit = "KCAL/MOL" });
        Assert.Equal([627.5095, 2, 3], result.Molecules[0].Properties.Values.Select(value => Math.Round(value, 4)));
        Assert.Equal("energy=kcal/mol; mu=Debye; step=kcal/mol", result.Molecules[0].Units.ToString());
        Assert.Contains("'step'", Assert.Single(result.Reporter.Warnings), StringComparison.Ordinal);
        Assert.Equal(
            "step=eV",
            Import(water, new() { Unit = "eV", Properties = ["step"] }).Clean()[0].Units.ToString()
        );
        Import(water, new() { Properties = ["gap"] }).Failed(MissingLabel, 1);
        Assert.Equal(UnknownUnit, Assert.Throws<QdfException>(() => Import(water, new() { Unit = "kcal" })).ErrorId);
    }

    private ReadResult Join(string csv, ImportOptions? options = null, IEnumerable<QdfMolecule>? molecules = null)
    {
        File.WriteAllText(_folder["labels.csv"], csv);
        return Import(molecules ?? Bare, (options ?? new()) with { LabelPath = _folder["labels.csv"] });
    }
}
