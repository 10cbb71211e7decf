using Qdf.Chemistry.Formats;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

/// <summary>Outputs in the layouts of Gaussian and ORCA, with made-up energies. The molecule's own is -76.5.</summary>
public class JobOutputTests
{
    private const string Banner = " Entering Gaussian System, Link 0=g16\n";
    private const string Neutral = " Charge =  0 Multiplicity = 1\n";
    private const string Normal = " Normal termination of Gaussian 16 at noon.\n";
    private const string Own = " SCF Done:  E(RB3LYP) =  -76.5000000     A.U. after    9 cycles\n";
    private const string Other = " SCF Done:  E(RB3LYP) =  -76.2500000     A.U. after    4 cycles\n";
    private const string Archive = " 1\\1\\GINC-A\\Freq\\RB3LYP\\\\Version=1\\HF=-76.\n 5\\RMSD=1.0e-09\\\\@\n";
    private const string Fragment = " Counterpoise: doing DCBS calculation for fragment   1\n";
    private const string OrcaEnd = "  ****ORCA TERMINATED NORMALLY****\n";
    private const string Final = "FINAL SINGLE POINT ENERGY      -76.500000000\n";
    private const string Settings = " Total Charge   Charge   ....    0\n Multiplicity   Mult   ....    1\n";

    private const string Geometry = """
                 Standard orientation:
         ------------------------------------
         Center  Atomic  Atomic  Coordinates (Angstroms)
         Number  Number   Type    X    Y    Z
         ------------------------------------
            1   8   0   0.0   0.00   0.125
            2   1   0   0.0   0.75  -0.500
            3   1   0   0.0  -0.75  -0.500
         ------------------------------------

        """;

    private const string OrcaGeometry = """
        CARTESIAN COORDINATES (ANGSTROEM)
        ---------------------------------
          O   0.0   0.00   0.125
          H   0.0   0.75  -0.500
          H   0.0  -0.75  -0.500


        """;

    private static readonly string Moved = Geometry.Edit("0.125", "0.225");

    [Theory]
    [InlineData(Own + " DoSCS=F DFT=T ScalE2(SS,OS)=  1.000000  1.000000\n", "Energy")]
    [InlineData(Own + " E2(B2PLYP) =    -0.6D-01 E(B2PLYP) =    -0.7656D+02\n", "ScfEnergy")]
    [InlineData(Own + Fragment + Other + Fragment + Other + " Counterpoise corrected energy = -76.4\n", "ScfEnergy")]
    [InlineData(Own + Fragment + Geometry + Other + " Counterpoise: corrected energy = -76.4\n", "ScfEnergy")]
    [InlineData(Own + Other + Other + Archive, "Energy")]
    [InlineData(Other + " The wavefunction is stable under the perturbations considered.\n" + Own, "Energy")]
    [InlineData(" >>>>>>>>>> Convergence criterion not met.\n" + Other + Own, "Energy")]
    [InlineData(" Energy=   -76.500000000000 NIter=   9.\n", "Energy")]
    [InlineData(Other + Other + " ONIOM: extrapolated energy =     -76.500000000\n", "OniomEnergy")]
    public void Gaussian_gives_the_energy_of_the_whole_molecule(string energies, string label) =>
        IsWater(Gaussian(Geometry + energies).Clean().Single(), label);

    [Fact]
    public void A_displaced_geometry_is_not_taken_for_the_result() =>
        IsWater(Gaussian(Geometry + Own + Moved + Other + Archive).Clean().Single());

    [Theory]
    [InlineData("", "No energy")]
    [InlineData(Own + Other, "Several energies")]
    [InlineData(" >>>>>>>>>> Convergence criterion not met.\n" + Own, "did not converge")]
    public void An_energy_that_is_not_plain_is_not_picked(string energies, string warning)
    {
        ReadResult result = Gaussian(Geometry + energies);
        Assert.Empty(result.Molecules.Single().Properties);
        Assert.Contains(warning, result.Reporter.Warnings.Single(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("4   0   0")]
    [InlineData("4  -1   0")]
    [InlineData("4   8   1000")]
    public void Probes_dummies_and_ghosts_are_no_atoms(string centre) =>
        IsWater(Gaussian(Geometry.Edit("    2 ", $"    {centre}  0 0 2.5\n    2 ") + Own).Clean().Single());

    [Theory]
    [InlineData(" Charge = -1 Multiplicity = 1 for low   level calculation on real  system.\n")]
    [InlineData(" Charge = -1 Multiplicity = 1 in supermolecule\n")]
    public void The_charge_is_that_of_the_whole(string first) =>
        Assert.Equal(-1, Read("a.log", Banner + first + Neutral + Geometry + Own + Normal).Clean().Single().Charge);

    [Fact]
    public void Each_job_is_a_molecule_unless_it_goes_on_from_the_last()
    {
        static string Job(string text) => Neutral + text + Normal;
        string turned = Geometry.Edit("0.125", "-0.125").Edit("-0.500", "0.500");
        IsWater(Read("a.log", Banner + Job(Moved + Other + turned + Other) + Job(Geometry + Own)).Clean().Single());

        IsWater(Read("a.log", Banner + Job(Geometry + Own) + Job(Geometry)).Clean().Single());

        string dianion = Job(Geometry + Other).Edit("=  0", "= -2");
        string failed = Neutral + Moved + Own + " Error termination via Lnk1e\n";
        ReadResult result = Read("a.log", Banner + Job(Moved + Other) + Job(Geometry + Own) + dianion + failed);
        result.Failed(DataErrors.TruncatedRecord, null, "a_1", "a_2", "a_3");
        Assert.Equal([-76.25, -76.5, -76.25], result.Molecules.Select(molecule => molecule.Properties["Energy"]));
        Assert.Equal([0, 0, -2], result.Molecules.Select(molecule => molecule.Charge));
    }

    [Fact]
    public void ORCA_gives_the_ground_state_with_its_dispersion_energy()
    {
        const string Excited = " E(SCF)  = -76.49 Eh\n DE(CIS) = 0.25 Eh (Root  1)\nFINAL SINGLE POINT ENERGY -76.25\n";
        IsWater(Orca("", OrcaGeometry + Settings + Excited).Clean().Single());
    }

    [Theory]
    [InlineData("|  2> * xyz -2 1\n")]
    [InlineData("|  2> *xyzfile -2 1 a.xyz\n")]
    [InlineData("|  1> # * xyz 0 1\n|  2> %coords\n|  3>   Charge -2\n|  4>   Mult 1\n")]
    public void ORCA_without_its_settings_has_the_charge_of_its_input(string echo)
    {
        QdfMolecule ion = Orca(echo, OrcaGeometry + Final).Clean().Single();
        Assert.Equal((-2, 1), (ion.Charge, ion.Multiplicity));
    }

    [Fact]
    public void Each_job_of_ORCA_has_its_own_charge()
    {
        static string Job(int number) => $"$$$$$$  JOB NUMBER  {number} $$$$$$\n{OrcaGeometry}{Final}";
        ReadResult result = Orca("| 2> * xyz 0 1\n| 7> $new_job\n| 9> * xyz 2 1\n", Job(1) + Job(2));
        Assert.Equal([0, 2], result.Clean().Select(molecule => molecule.Charge));
    }

    [Theory]
    [InlineData(Final, "charge")]
    [InlineData(Settings + Final + " The optimization did not converge but reached the maximum\n", "no minimum")]
    [InlineData(Settings + "FINAL SINGLE POINT ENERGY -76.5 (SCF not fully converged!)\n", "SCF")]
    [InlineData(Settings + "CAS-SCF STATES FOR BLOCK  1 MULT= 1 NROOTS= 3\n" + Final, "several states")]
    public void Doubts_about_a_job_of_ORCA_are_said(string text, string warning)
    {
        ReadResult result = Orca("", OrcaGeometry + text);
        IsWater(result.Molecules.Single());
        Assert.Contains(warning, result.Reporter.Warnings.Single(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_ghost_of_ORCA_is_known_by_its_nuclear_charge()
    {
        const string Table = """
            ----------------------------
            CARTESIAN COORDINATES (A.U.)
            ----------------------------
              NO LB      ZA    FRAG     MASS    X   Y   Z
               0 He    0.0000    0     0.000    0   0   5
               1 O     8.0000    0    15.999    0   0   0
               2 H     1.0000    0     1.008    0   1  -1
               3 H     1.0000    0     1.008    0  -1  -1


            """;
        IsWater(Orca("", OrcaGeometry.Edit("  O ", "  He 0 0 2.6\n  O ") + Table + Settings + Final).Clean().Single());
    }

    private static ReadResult Gaussian(string text) => Read("a.log", Banner + Neutral + text + Normal);

    private static ReadResult Orca(string echo, string text) =>
        Read("a.out", $"* O   R   C   A *\n{echo}{text}{OrcaEnd}");

    private static void IsWater(QdfMolecule molecule, string label = "Energy")
    {
        Assert.Equal(Water, molecule.Atoms.AsEnumerable());
        Assert.Equal(("a", $"{label}=-76.5"), (molecule.Id, molecule.Properties.ToString()));
    }
}
