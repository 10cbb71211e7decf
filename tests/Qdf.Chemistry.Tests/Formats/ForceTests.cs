using Qdf.Chemistry.Datasets;
using Qdf.Chemistry.Formats;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

public sealed class ForceTests : IDisposable
{
    public const string Crystal =
        "2\nLattice=\"4 0 0 1 5 0 0 0 2\" Properties=species:S:1:pos:R:3:forces:R:3:q:R:2 "
        + $"energy=-3 {Stress} pbc=\"T T F\"\nCu 0 0 0 1 2 3 7 8\nCu 2 2 1 -1 -2 -3 9 10\n";

    private const string Stress = "stress=\"1 2 3 2 4 5 3 5 6\"";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("", "", "energy")]
    [InlineData(Stress, "stress=\"1 4 6 5 3 2\"", "energy")]
    [InlineData(Stress, "stress=[[1, 2, 3], [2, 4, 5], [3, 5, 6]]", "energy")]
    [InlineData(Stress, "virial=\"-40 -80 -120 -80 -160 -200 -120 -200 -240\"", "energy")]
    [InlineData("\"T T F\"", "[True, True, False]", "energy")]
    [InlineData(
        "forces:R:3:q:R:2 energy=-3 stress",
        "REF_forces:R:3:q:R:2 energy=0 REF_energy=-3 REF_stress",
        "REF_energy"
    )]
    [InlineData("forces:R:3:q:R:2 energy", "force:R:3:q:R:2 step=1 TotEnergy", "TotEnergy")]
    [InlineData("energy=-3", "energy=0 u=-3 energy_label=u", "u")]
    public void Every_spelling_gives_the_same_arrays(string from, string to, string label)
    {
        QdfMolecule copper = Read("a.xyz", from == "" ? Crystal : Crystal.Edit(from, to)).Clean().Single();
        Assert.Equal(new QdfCell(new(4, 0, 0), new(1, 5, 0), new(0, 0, 2), true, true, false), copper.Cell);
        Assert.Equal([new(1, 2, 3), new(-1, -2, -3)], copper.Forces!.Value.ToArray());
        Assert.Equal([1, 2, 3, 2, 4, 5, 3, 5, 6], copper.Stress!.Value.Select(value => Math.Round(value, 12)));
        Assert.Equal([7, 8, 9, 10], copper.AtomProperties.Single().Value.ToArray());
        Assert.Equal((label, -3), (copper.EnergyLabel, copper.Properties[label]));
    }

    [Theory]
    [InlineData("units=\"Hartree,Bohr\"", 2.116709, 51.42207, 183.6315)]
    [InlineData("energy_unit=kcal/mol", 4, 0.0433641, 0.0433641)]
    [InlineData("energy_unit=kJ/mol forces_unit=Hartree/Bohr stress_unit=GPa", 4, 51.42207, 0.00624151)]
    [InlineData("energy_unit=Hartree force_unit=eV/Ang stress_unit=eV/A^3", 4, 1, 1)]
    [InlineData("", 4, 1, 1)]
    public void Forces_and_stress_follow_the_units(string units, double edge, double force, double stress)
    {
        QdfMolecule copper = Import(Read("a.xyz", Crystal.Edit("pbc", $"{units} pbc")).Clean(), new() { Unit = "eV" })
            .Clean()[0];
        Assert.All(
            [copper.Cell!.A.X / edge, copper.Forces!.Value[0].X / force, copper.Stress!.Value[0] / stress],
            ratio => Assert.Equal(1, ratio, 1e-6)
        );
    }

    [Theory]
    [InlineData("pbc", "dipole=\"0 0 1\" pbc", "'dipole'", true)]
    [InlineData("q:R:2", "q:S:2", "'q'", true)]
    [InlineData("\"T T F\"", "\"F F F\"", "'stress'", true)]
    [InlineData("0 1 2 3", "0 nan 2 3", "'forces'", false)]
    [InlineData("pbc", "forces_unit=nN pbc", "'nN'", false)]
    [InlineData("Properties", "Columns", "Properties=", false)]
    public void What_is_dropped_is_named_once(string from, string to, string named, bool hasForces)
    {
        ReadResult result = Read("a.xyz", Crystal.Edit(from, to) + Crystal);
        Assert.Contains(named, Assert.Single(result.Reporter.Warnings), StringComparison.Ordinal);
        Assert.Equal([hasForces, true], result.Molecules.Select(molecule => molecule.Forces is not null));
    }

    [Fact]
    public void Forces_go_with_their_energy()
    {
        const string Two =
            "1\nProperties=species:S:1:pos:R:3:forces:R:3:ml_forces:R:3 energy=1 ml_energy=2 gap=3\n"
            + "H 0 0 0 1 0 0 2 0 0";
        Assert.Equal(1, Read("a.xyz", Two).Clean()[0].Forces!.Value[0].X);
        Assert.Equal(2, Read("a.xyz", Two, new() { Properties = ["ml_energy"] }).Clean()[0].Forces!.Value[0].X);

        File.WriteAllText(_folder["a.csv"], "id,energy\na,5");
        foreach (
            ImportOptions options in new ImportOptions[]
            {
                new() { Properties = ["gap"] },
                new() { LabelPath = _folder["a.csv"] },
            }
        )
        {
            ReadResult result = Import(Read("a.xyz", Two).Molecules, options);
            Assert.Equal((false, null), (result.Molecules[0].HasDerivatives(), result.Molecules[0].EnergyLabel));
            Assert.Contains("Forces", result.Reporter.Warnings[^1], StringComparison.Ordinal);
        }
    }

    [Fact]
    public void Files_and_caches_keep_everything_in_a_mixed_set()
    {
        string renamed = Crystal.Edit("energy=-3", "energy=0 \"my u\"=-3 energy_label=\"my u\"");
        List<QdfMolecule> mixed = Read("a.xyz", Crystal + WaterXyz + renamed + Crystal.Edit("energy=-3", "n=1"))
            .Clean();
        Assert.Equal(["energy", null, "my u", null], mixed.Select(molecule => molecule.EnergyLabel));
        Export(_folder["a.xyz"], mixed);
        Assert.Equal(mixed.Select(Describe), ReadPath(_folder["a.xyz"]).Clean().Select(Describe));

        using var cache = new MemoryStream();
        MoleculeCache.Write(cache, mixed, [], "", new string('a', 64));
        Assert.Equal(mixed.Select(Describe), MoleculeCache.Read(cache, "", new RecordingReporter()).Select(Describe));
    }

    [Fact]
    public void The_authors_format_refuses_a_cell_and_warns_of_forces()
    {
        QdfMolecule copper = Read("a.xyz", Crystal).Clean()[0];
        Assert.Equal(
            DataErrors.NotRepresentable,
            Assert.Throws<QdfException>(() => Export(_folder["a.txt"], [copper])).ErrorId
        );
        Assert.Contains(
            "forces",
            Export(_folder["a.txt"], [copper with { Cell = null }]).Warnings.Single(),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Edges_may_follow_the_atoms() =>
        Assert.Equal(
            new QdfCell(new(5, 0, 0), new(0, 6, 0), default, true, true, false),
            Read("a.xyz", $"{WaterXyz}VEC1 5 0 0\nVEC2 0 6 0").Clean()[0].Cell
        );

    [Fact]
    public void A_molecule_is_taken_out_of_its_box_in_one_piece_and_a_crystal_is_not()
    {
        const string Wrapped =
            "3\nid=water Lattice=\"10 0 0 2 10 0 0 0 10\"\nO 0 0 0.125\nH 0 0.75 9.5\nH 2 9.25 9.5\n";
        ReadResult result = Import(Read("a.xyz", Wrapped + Crystal).Clean(), new() { AsMolecule = true });
        result.Failed(DataErrors.PeriodicCell, 6, "water");
        Assert.Equal(Water, result.Molecules[0].Atoms.AsEnumerable());
        Assert.Null(result.Molecules[0].Cell);
    }

    private static string Describe(QdfMolecule molecule) =>
        string.Join(
            '|',
            molecule.Cell,
            molecule.EnergyLabel,
            string.Join(',', molecule.Forces ?? []),
            string.Join(',', molecule.Stress ?? []),
            string.Join(',', molecule.AtomProperties.Select(column => $"{column.Key} {string.Join(' ', column.Value)}"))
        );
}
