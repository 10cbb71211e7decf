using Qdf.Chemistry.Formats;
using Qdf.Chemistry.OpenBabel;
using Qdf.Chemistry.Tests.Smiles;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

public sealed class ProgramFileTests : IDisposable
{
    private const string Gaussian = "%chk=w\n# B3LYP/6-31G*\n\nwater\n\n1 2\n" + WaterAtoms + "\n";
    private const string Orca = "! B3LYP def2-SVP\n* xyz 1 2 # cation\n" + WaterAtoms + "*\n";

    private const string Pdb = """
        HETATM    1  O   HOH A   1       0.000   0.000   0.125  1.00  0.00           O1+
        HETATM    2  H1 AHOH A   1       0.000   0.750  -0.500  0.50  0.00           H
        HETATM    3  H1 BHOH A   1       0.300   0.750  -0.500  0.50  0.00           H
        HETATM    4  H2  HOH A   1       0.000  -0.750  -0.500  1.00  0.00           H
        END

        """;

    private const string Angstroms = "$coord angs\n0 0 0.125 o f\n0 0.75 -0.5 h\n0 -0.75 -0.5 h";

    private const string Turbomole =
        "$coord\n0 0 2.362158D-1 o\n0 1.417295 -0.944863 h\n0 -1.417295 -0.944863 h\n$eht charge=1 unpaired=1\n$end\n";

    private const string GaussianStep = """
                                 Standard orientation:
         ---------------------------------------------------------------------
         Center     Atomic      Atomic             Coordinates (Angstroms)
         Number     Number       Type             X           Y           Z
         ---------------------------------------------------------------------
              1          8           0        0.000000    0.000000    0.125000
              2          1           0        0.000000    0.750000   -0.500000
              3          1           0        0.000000   -0.750000   -0.500000
         ---------------------------------------------------------------------
         SCF Done:  E(UB3LYP) =  -75.9123456789     A.U. after    9 cycles

        """;

    private const string OrcaStep = """
        ---------------------------------
        CARTESIAN COORDINATES (ANGSTROEM)
        ---------------------------------
          O      0.000000    0.000000    0.125000
          H      0.000000    0.750000   -0.500000
          H      0.000000   -0.750000   -0.500000

         Total Charge           Charge          ....    1
         Multiplicity           Mult            ....    2

        FINAL SINGLE POINT ENERGY       -75.9123456789

        """;

    private static readonly Dictionary<string, string> Files = new()
    {
        ["w.gjf"] = Gaussian,
        ["w.inp"] = Orca,
        ["w.pdb"] = Pdb,
        ["coord"] = Turbomole,
        ["w.log"] =
            " Entering Gaussian System, Link 0=g16\n ---\n #p b3lyp opt\n ---\n Charge =  1 Multiplicity = 2\n\n"
            + $"{Earlier(GaussianStep)}{GaussianStep} Normal termination of Gaussian 16\n",
        ["w.out"] = $"   * O   R   C   A *\n{Earlier(OrcaStep)}{OrcaStep}   ****ORCA TERMINATED NORMALLY****\n",
    };

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("w.pdb", null, "")]
    [InlineData("coord", 2, "")]
    [InlineData("w.log", 2, "Energy=-75.9123456789")]
    [InlineData("w.out", 2, "Energy=-75.9123456789")]
    public void A_file_gives_its_last_geometry_with_its_state_and_energy(string name, int? multiplicity, string labels)
    {
        QdfMolecule water = IsWater(Read(name, Files[name].Edit("\n", "\r\n"), new() { LengthUnit = LengthUnit.Bohr }));
        Assert.Equal((1, multiplicity, labels), (water.Charge, water.Multiplicity, water.Properties.ToString()));
        Assert.All(water.Properties.Keys, label => Assert.Equal("Hartree", water.Units[label]));
    }

    [FactNeeding("obabel")]
    public void Open_Babel_finds_the_same_geometry_in_the_outputs()
    {
        foreach ((string name, string format) in new[] { ("w.log", "-ig09"), ("w.out", "-iorca") })
        {
            string text = Files[name].Edit("0.225", "0.125");
            File.WriteAllText(_folder[name], text);
            string theirs = new OpenBabelProgram()
                .Run([format, _folder[name], "-oxyz"], "", TimeSpan.FromMinutes(1), default)
                .Output;
            Assert.Equal(
                Read("a.xyz", theirs).Molecules.Single().Atoms.ToArray(),
                Read(name, text).Molecules.Single().Atoms.ToArray()
            );
        }
    }

    [Theory]
    [InlineData(Gaussian)]
    [InlineData("#p opt\n\nw\n\n1,2\nO(Fragment=1) -1 0 0 0.125\nH-HW-0.4 0 0 0.75 -0.5\n1,0.,-0.75,-0.5\n\n1 2 1.0\n")]
    [InlineData("# hf units=(bohr)\n\nw\n\n1 2\nO 0 0 0.236216\nH 0 1.417295 -0.944863\nH 0 -1.417295 -0.944863")]
    [InlineData(Orca)]
    [InlineData("! HF Bohrs\n*XYZ 1 2\nO(1) 0 0 0.236216\nH 0 1.417295 -0.944863\n\nH 0 -1.417295 -0.944863\n*")]
    public void An_input_needs_no_Open_Babel(string text)
    {
        QdfMolecule water = IsWater(Read("w.txt", text, new() { OpenBabel = new OpenBabelProgram(_folder.Path) }));
        Assert.Equal(("w", 1, 2), (water.Id, water.Charge, water.Multiplicity));
    }

    [FactNeeding("obabel")]
    public void What_Open_Babel_wrote_is_read()
    {
        string ion = WaterSdf.Edit("O   0  0", "N   0  5");
        foreach (string format in (string[])["pdb", "mol2", "tmol", "gjf", "gzmat", "orcainp"])
        {
            string text = new OpenBabelProgram()
                .Run(["-isdf", $"-o{format}"], WaterSdf, TimeSpan.FromMinutes(1), default)
                .Output;
            QdfMolecule water = Read($"w.{format}", text).Clean().Single();
            Assert.Equal("H2O", water.Formula);
            Assert.Equal(1.5, water.Atoms[1].Position.DistanceTo(water.Atoms[2].Position), 1e-3);
        }

        string two = new OpenBabelProgram()
            .Run(["-isdf", "-opdb"], ion + AcidSdf, TimeSpan.FromMinutes(1), default)
            .Output;
        Assert.Equal(
            [("a_1", -1), ("a_2", 0)],
            Read("a.pdb", two).Molecules.Select(molecule => (molecule.Id, molecule.Charge))
        );
    }

    [Theory]
    [InlineData("w.pdb", "   0.125", "   0.1x5", DataErrors.InvalidRecord, 1L)]
    [InlineData("coord", "0 1.417295", "0 1.4l7295", DataErrors.InvalidRecord, 3L)]
    [InlineData("coord", "$end", "", DataErrors.TruncatedRecord, null)]
    [InlineData("coord", "$end", "$periodic 3\n$end", DataErrors.PeriodicCell, 6L)]
    [InlineData("w.log", "Normal termination", "Error termination", DataErrors.TruncatedRecord, null)]
    [InlineData("w.out", "TERMINATED NORMALLY", "", DataErrors.TruncatedRecord, null)]
    [InlineData("w.gjf", "0.125", "z", DataErrors.InvalidNumber, 7L)]
    [InlineData("w.gjf", WaterAtoms, "O\nH 1 r\n", DataErrors.InvalidRecord, 8L)]
    [InlineData("w.inp", "xyz 1 2", "xyzfile 1 2 w.xyz", DataErrors.InvalidRecord, 2L)]
    [InlineData("w.inp", "\n*\n", "\n", DataErrors.TruncatedRecord, 2L)]
    public void A_damaged_file_is_refused(string name, string from, string to, string errorId, long? line) =>
        Read(name, Files[name].Edit(from, to)).Failed(errorId, line);

    [FactNeeding("sh")]
    public void A_Z_matrix_that_cannot_be_converted_is_an_error()
    {
        string matrix = Gaussian.Edit(WaterAtoms, "O\nH 1 0.9\n");
        ReadOptions without = new() { OpenBabel = new OpenBabelProgram(_folder.Path) };
        Read("w.gjf", matrix, without).Failed(OpenBabelErrors.OpenBabelNotFound, null);
        Read("w.gjf", matrix, FakeOpenBabel.In(_folder, "exit 139")).Failed(OpenBabelErrors.ConversionFailed, null);
    }

    [FactNeeding("obabel")]
    public void A_Z_matrix_may_have_dummies_and_variables()
    {
        const string Rows = "O\nX 1 1.0\nH 1 r 2 a\nH 1 r 2 a 3 180.0\nHe-Bq 1 3.0 2 170.0 3 90.0\n\nr=1.0\na=45.0\n";
        QdfMolecule water = Read("w.gjf", Gaussian.Edit(WaterAtoms, Rows)).Molecules.Single();
        Assert.Equal("H2O", water.Formula);
        Assert.Equal(Math.Sqrt(2), water.Atoms[1].Position.DistanceTo(water.Atoms[2].Position), 1e-4);
    }

    [Theory]
    [InlineData("w.gjf", "0.125\n", "0.125\nO-Bq 3 0 0\nH(Fragment=2)-bq 4 0 0\nBq 0 0 1\nX 0 0 2\n")]
    [InlineData("w.inp", "0.125\n", "0.125\nO : 3 0 0\nH: 4 0 0\nDA 0 0 1\n")]
    [InlineData("coord", "$coord\n0 0 2.362158D-1 o\n0 1.417295 -0.944863 h\n0 -1.417295 -0.944863 h", Angstroms)]
    [InlineData("w.pdb", "           O1+", "            1+")]
    [InlineData("w.pdb", "AHOH", "CHOH")]
    public void Other_ways_to_write_it_give_the_same_water(string name, string from, string to) =>
        Assert.Equal(1, IsWater(Read(name, Files[name].Edit(from, to))).Charge);

    [Theory]
    [InlineData("END\n")]
    [InlineData("TER\nENDMDL\nMODEL        2\n")]
    [InlineData("CRYST1    1.000    1.000    1.000  90.00  90.00  90.00 P 1\n")]
    public void The_frames_of_a_PDB_file_may_end_in_any_way(string end) =>
        Assert.Equal(["w_1", "w_2"], Read("w.pdb", Pdb.Edit("END\n", end) + Pdb).Clean().Select(each => each.Id));

    [Theory]
    [InlineData("ATOM      1  CA  ALA", "C")]
    [InlineData("ATOM      1 CA   ALA", "C")]
    [InlineData("ATOM      1 HG11 VAL", "H")]
    [InlineData("ATOM      1 1HD2 ASN", "H")]
    [InlineData("HETATM    1 CA    CA", "Ca")]
    [InlineData("HETATM    1 FE   HEM", "Fe")]
    [InlineData("HETATM    1  NA  HEM", "N")]
    [InlineData("HETATM    1  CL1 LIG", "Cl")]
    [InlineData("ATOM      1  SOD SOD", "Na")]
    public void Without_its_column_an_element_follows_from_the_name(string start, string element) =>
        Assert.Equal(element, Read("a.pdb", $"{start} A   1       0.000   0.000   0.125").Clean().Single().Formula);

    [Fact]
    public void An_unknown_format_names_the_way_to_convert_it() =>
        Assert.Contains(
            "obabel",
            Read("a.cml", "<molecule/>").Failed(DataErrors.UnknownFormat, 1).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_folder_gives_each_molecule_in_one_format()
    {
        File.WriteAllText(_folder["a.gjf"], Gaussian);
        File.WriteAllText(_folder["b.inp"], Orca);
        File.WriteAllText(_folder["queue.log"], WaterXyz);
        Assert.Equal(["a", "b"], ReadPath(_folder.Path).Ids);
        File.WriteAllText(_folder["a.xyz"], WaterXyz);
        ReadResult result = ReadPath(_folder.Path);
        Assert.Equal(["water"], result.Ids);
        Assert.Contains("'a.gjf'", result.Reporter.Warnings.Single(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("w.gjf", 300)]
    [InlineData("w.inp", 300)]
    [InlineData("w.pdb", 300)]
    [InlineData("coord", 300)]
    [InlineData("w.log", 300)]
    [InlineData("w.out", 300)]
    public void A_mutated_file_gives_molecules_or_errors(string name, int cases) =>
        Seeded.Check(FuzzTests.Mutations(Files[name].Bytes()), cases, bytes =>
            FuzzTests.IsSound(name, Read(name, bytes))
        );

    private static string Earlier(string step) => step.Edit("0.125", "0.225").Edit("-75.9", "-75.8");

    private static QdfMolecule IsWater(ReadResult result)
    {
        Assert.Empty(result.Reporter.Failures.Select(failure => failure.Message));
        QdfMolecule water = Assert.Single(result.Molecules);
        Assert.Equal(
            Water,
            water.Atoms.Select(atom => atom with { Y = Math.Round(atom.Y, 4), Z = Math.Round(atom.Z, 4) })
        );
        return water;
    }
}
