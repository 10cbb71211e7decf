using Qdf.Chemistry.Formats;
using Qdf.Chemistry.OpenBabel;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

public sealed class SdfWriterTests : IDisposable
{
    // An anion that fits V2000, and a radical with more digits than it has room for.
    private static readonly string Unusual =
        WaterSdf.Edit("O   0  0", "N   0  5").Edit("<energy>", "<energy (eV)>")
        + AcidSdf.Edit("Cl 0.001 0.0 0.25 0", "O 0.00123456789 0.0 0.25 0 RAD=2");

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void What_is_written_reads_back()
    {
        static string Describe(QdfMolecule each) =>
            string.Join(
                '|',
                each.Id,
                each.Charge,
                each.Multiplicity,
                each.Properties,
                each.Units,
                string.Join(',', each.Atoms),
                each.Bonding!.Bonds[^1]
            );
        List<QdfMolecule> molecules = Read("a.sdf", Unusual).Molecules;
        Export(_folder["a.sdf.gz"], molecules);
        Assert.Equal(molecules.Select(Describe), ReadPath(_folder["a.sdf.gz"]).Molecules.Select(Describe));
    }

    [FactNeeding("obabel")]
    public void Open_Babel_reads_the_bonds_charges_and_labels()
    {
        Export(_folder["a.sdf"], Read("a.sdf", Unusual.Edit(" RAD=2", " CHG=-1")).Molecules);
        OpenBabelResult read = new OpenBabelProgram().Run(
            ["-isdf", "-ocan", "--append", "energy"],
            File.ReadAllText(_folder["a.sdf"]),
            TimeSpan.FromMinutes(1),
            default
        );
        Assert.Equal("[NH2-]\twater -1.5\n[OH-]\tacid -2.25\n", read.Output.ReplaceLineEndings("\n"));
    }

    [Fact]
    public void Bonds_are_not_guessed_and_an_id_cannot_end_a_record() =>
        Assert.All([Read("a.xyz", Xyz).Molecules[0], Read("a.sdf", Sdf).Molecules[0] with { Id = "$$$$" }], molecule =>
            Assert.Equal(
                DataErrors.NotRepresentable,
                Assert.Throws<QdfException>(() => Export(_folder["a.sdf"], [molecule])).ErrorId
            )
        );
}
