using Qdf.Chemistry.Formats;
using Qdf.Chemistry.OpenBabel;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

public class Mol2Tests
{
    private const string Formate = "C.2 O.co2 O.co2 H";
    private const string Ring = "1-2-ar 2-3-ar 3-4-ar 4-5-ar";
    private const string Methyl = "1-2-1 1-3-1 1-4-1 1-5-1";

    [Theory]
    [InlineData(Formate, "1-2-2 1-3-1 1-4-1", -1)]
    [InlineData(Formate, "1-2-ar 1-3-ar 1-4-1", -1)]
    [InlineData(Formate, "1-2-2 1-3-2 1-4-1", -1)]
    [InlineData("C.2 O.2 O.3 H", "1-2-2 1-3-1 1-4-1", -1)]
    [InlineData("N.4 H H H H", Methyl, 1)]
    [InlineData("S.o2 O.co2 O.co2 O.co2 F", Methyl, -1)]
    [InlineData("P.3 O.co2 O.co2 O.co2 F", Methyl, -2)]
    [InlineData("C.3 H H H N.pl3 O.2 O.co2", Methyl + " 5-6-2 5-7-1", 0)]
    [InlineData("C.3 H H H N.pl3 O.co2 O.co2", Methyl + " 5-6-ar 5-7-ar", 0)]
    [InlineData("C.cat N.pl3 N.pl3 H H H H H", "1-2-1 1-3-1 1-4-1 2-5-1 2-6-1 3-7-1 3-8-1", 1)]
    [InlineData("N.ar C.ar C.ar C.ar C.ar H H H H H", Ring + " 5-1-ar 1-6-1 2-7-1 3-8-1 4-9-1 5-10-1", 0)]
    [InlineData("N.ar C.ar N.ar C.ar C.ar H H H H H", Ring + " 5-1-ar 1-6-1 2-7-1 3-8-1 4-9-1 5-10-1", 1)]
    [InlineData("C.ar N.ar N.ar N.ar N.ar H", Ring + " 5-1-ar 1-6-1", -1)]
    [InlineData(
        "N.ar C.ar C.ar C.ar C.ar C.ar H H H H H H",
        Ring + " 5-6-ar 6-1-ar 1-7-1 2-8-1 3-9-1 4-10-1 5-11-1 6-12-1",
        1
    )]
    public void The_charge_follows_from_the_bonds_and_agrees_with_the_column(string types, string bonds, int charge)
    {
        foreach (double? column in new double?[] { null, charge })
        {
            QdfMolecule molecule = Read("a.mol2", Mol2(types, bonds, column)).Clean().Single();
            Assert.Equal((charge, charge), (molecule.Charge, molecule.Bonding!.Charges.Sum()));
        }
    }

    [Theory]
    [InlineData("N.4 H H H H", Methyl, 1, null)]
    [InlineData("C.3 H H H O.3", Methyl, 0, 2)]
    public void Charges_that_add_up_to_zero_against_the_bonds_are_warned_of(
        string types,
        string bonds,
        int charge,
        int? multiplicity
    )
    {
        ReadResult result = Read("a.mol2", Mol2(types, bonds, 0));
        Assert.Equal((charge, multiplicity), (result.Molecules[0].Charge, result.Molecules[0].Multiplicity));
        Assert.Contains("add up to 0", result.Reporter.Warnings[0], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("USER_CHARGES", 1)]
    [InlineData("GASTEIGER", 0)]
    public void Only_charges_of_Gasteiger_give_way_to_whole_bonds(string kind, int charge)
    {
        ReadResult result = Read("a.mol2", Mol2("C.3 H H H H", Methyl, 1).Edit("USER_CHARGES", kind));
        Assert.Equal((charge, 1), (result.Molecules[0].Charge, result.Reporter.Warnings.Count));
    }

    [Fact]
    public void A_metal_complex_takes_the_charge_of_its_column() =>
        Assert.Equal(3, Read("a.mol2", Mol2("Fe O.3 H H", "1-2-1 2-3-1 2-4-1", 3)).Molecules.Single().Charge);

    [Fact]
    public void Missing_hydrogens_are_no_charges()
    {
        QdfMolecule ethanol = Read("a.mol2", Mol2("C.3 C.3 O.3", "1-2-1 2-3-1", -1)).Molecules.Single();
        Assert.Equal((0, 6), (ethanol.Charge, ethanol.ImplicitHydrogens));
    }

    [Theory]
    [InlineData("c3 h1 h1 h1 oh ho", Methyl + " 5-6-1", "CH4O")]
    [InlineData("CT H1 H1 H1 OH HO", Methyl + " 5-6-1", "CH4O")]
    [InlineData("ca ha cl ca br na hn hn", "1-2-1 1-3-1 1-4-1 4-5-1 4-6-1 6-7-1 6-8-1", "C2H3BrClN")]
    [InlineData("C.3 H H H Cl LP Du", Methyl + " 5-6-1", "CH3Cl")]
    public void Atom_types_give_elements(string types, string bonds, string formula)
    {
        QdfMolecule molecule = Read("a.mol2", Mol2(types, bonds, 0)).Clean().Single();
        Assert.Equal(("m", formula, 0), (molecule.Id, molecule.Formula, molecule.Charge));
    }

    [Fact]
    public void A_damaged_molecule_costs_only_itself()
    {
        string sound = Mol2("N.4 H H H H", Methyl, 1);
        Read("a.mol2", sound.Edit("H 1 ", "Xx 1 ") + sound).Failed(DataErrors.UnknownElement, 8, "m");
        Read("a.mol2", sound + sound[..sound.IndexOf("@<TRIPOS>BOND", StringComparison.Ordinal)])
            .Failed(DataErrors.CountMismatch, 17, "m");
        Seeded.Check(FuzzTests.Mutations(Mol2(Formate, "1-2-ar 1-3-ar 1-4-1", -1).Bytes()), 400, bytes =>
            FuzzTests.IsSound("a.mol2", Read("a.mol2", bytes))
        );
    }

    [FactNeeding("obabel")]
    public void Open_Babel_reads_back_the_molecules_that_it_wrote()
    {
        const string Smiles =
            "CC(=O)[O-]\nc1cc[nH+]cc1\nC[N+](=O)[O-]\nc1ccc2[nH]ccc2c1\nCS(=O)(=O)[O-]\n[O-][n+]1ccccc1\n";
        static string Babel(string input, params string[] options) =>
            new OpenBabelProgram().Run(options, input, TimeSpan.FromMinutes(1), default).Output;
        using var folder = new TempFolder();
        Export(folder["a.sdf"], Read("a.mol2", Babel(Smiles, "-ismi", "-omol2", "-h", "--gen2d")).Molecules);
        Assert.Equal(
            Babel(Smiles, "-ismi", "-ocan", "-xn"),
            Babel(File.ReadAllText(folder["a.sdf"]), "-isdf", "-ocan", "-xn")
        );
    }

    /// <param name="bonds">Each as first-second-type.</param>
    /// <param name="total">What the partial charges add up to, if there are any.</param>
    private static string Mol2(string types, string bonds, double? total)
    {
        double Partial(int i) => i > 1 ? 0 : (i * (total!.Value + 0.5)) - ((1 - i) * 0.5);
        string[] atoms =
        [
            .. types
                .Split(' ')
                .Select(
                    (type, i) =>
                        FormattableString.Invariant(
                            $"{i + 1} A {2 * i} 0 1 {type} 1 LIG {(total is null ? 0 : Partial(i))}\n"
                        )
                ),
        ];
        string[] rows = [.. bonds.Split(' ').Select((bond, i) => $"{i + 1} {bond.Replace('-', ' ')}\n")];
        return $"@<TRIPOS>MOLECULE\nm\n{atoms.Length} {rows.Length}\nSMALL\nUSER_CHARGES\n"
            + $"@<TRIPOS>ATOM\n{string.Concat(atoms)}@<TRIPOS>BOND\n{string.Concat(rows)}";
    }
}
