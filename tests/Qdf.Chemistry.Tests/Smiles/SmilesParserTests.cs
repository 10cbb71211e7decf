using System.Collections.Immutable;
using Qdf.Chemistry.Smiles;

namespace Qdf.Chemistry.Tests.Smiles;

/// <summary>What needs no Open Babel: the graph, the starting geometries and the check.</summary>
public class SmilesParserTests
{
    [Theory]
    [InlineData("CCO", "C2H6O", 0, 0)]
    [InlineData("c1ccc2[nH]ccc2c1", "C8H7N", 0, 0)]
    [InlineData("Cn1cnc2c1c(=O)n(C)c(=O)n2C", "C8H10N4O2", 0, 0)]
    [InlineData("c1ccccc1c1ccsc1", "C10H8S", 0, 0)]
    [InlineData("[O-][n+]1ccccc1", "C5H5NO", 0, 0)]
    [InlineData("[cH-]1cccc1", "C5H5", -1, 0)]
    [InlineData("C%12CC%12Cl", "C3H5Cl", 0, 0)]
    [InlineData("C%(100)CC%(100)Cl", "C3H5Cl", 0, 0)]
    [InlineData("C:1:C:C:C:C:C1", "C6H6", 0, 0)]
    [InlineData("CN(=O)=O", "CH3NO2", 0, 0)]
    [InlineData("OS(=O)(=O)[O-].[NH4+]", "H5NO4S", 0, 0)]
    [InlineData("[13CH3:7][2H]", "CH4", 0, 0)]
    [InlineData("[Fe+3]", "Fe", 3, 0)]
    [InlineData("[c]1ccccc1", "C6H5", 0, 1)]
    [InlineData("[CH2]", "CH2", 0, 2)]
    [InlineData("[C]", "C", 0, 2)]
    [InlineData("[N]", "N", 0, 3)]
    public void Hydrogens_charges_and_radicals_follow_from_the_text(
        string smiles,
        string formula,
        int charge,
        int unpaired
    )
    {
        SmilesGraph graph = SmilesParser.Parse(smiles);
        var molecule = new QdfMolecule(smiles, [.. graph.AtomicNumbers.Select(number => new QdfAtom(number, 0, 0, 0))]);
        Assert.Equal(
            (formula, charge, unpaired),
            (molecule.Formula, graph.Charges.Sum(), graph.Table().Unpaired.Sum())
        );
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("C1CC", "ring 1 is never closed")]
    [InlineData("CC(C", "parenthesis")]
    [InlineData("C)C", "position 2")]
    [InlineData("CC=", "must follow")]
    [InlineData("C[Xx]", "position 2")]
    [InlineData("water", "'w' at position 1")]
    [InlineData("*C", "any atom")]
    [InlineData("C>>C", "reaction")]
    [InlineData("C(C)(C)(C)(C)C", "5 bonds")]
    [InlineData("CN(C)(C)C", "4 bonds")]
    [InlineData("c1ccnc1", "[nH]")]
    [InlineData("Cc", "no ring")]
    [InlineData("C12CC12", "repeats")]
    [InlineData("F/C(\\Cl)=C/F", "contradict")]
    [InlineData("CC=[C@]=CC", "not tetrahedral")]
    [InlineData("F[Pt@SP1](Cl)(Br)I", "@SP1")]
    public void A_fault_is_named(string smiles, string cause)
    {
        QdfException fault = Assert.Throws<QdfException>(() => SmilesParser.Parse(smiles));
        Assert.Equal(SmilesErrors.InvalidSmiles, fault.ErrorId);
        Assert.Contains(cause, fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Random_text_is_a_graph_or_one_of_our_errors()
    {
        string[] pieces = [.. "C C C c c n N O ( ) 1 1 2 = # / \\ . [C@H] [N@@] [nH] [O-] % %10 [ ] : é".Split(' ')];
        var random = new Random(1);
        int valid = Enumerable
            .Range(0, 5000)
            .Count(_ => SmilesParser.IsValid(string.Concat(random.GetItems(pieces, random.Next(1, 9)))));
        Assert.InRange(valid, 100, 2000);
    }

    [Theory]
    [InlineData("N[C@@H](C)C(=O)O", "N[C@H](C)C(=O)O")]
    [InlineData("C[S@](=O)CC", "C[S@@](=O)CC")]
    [InlineData("F/C=C/F", "F/C=C\\F")]
    [InlineData("C1CCC/C=C/CC1", "C1CCC/C=C\\CC1")]
    [InlineData("CCCCO", "CC(C)CO")]
    public void The_check_tells_isomers_apart(string smiles, string isomer)
    {
        SmilesGraph graph = SmilesParser.Parse(smiles);
        var check = new GeometryCheck(graph);
        ImmutableArray<QdfAtom> atoms = new Embedder(graph, check, default).Conformers(1)[0];
        Assert.False(new GeometryCheck(SmilesParser.Parse(isomer)).Passes(atoms));
        Assert.False(check.Passes(atoms.SetItem(1, atoms[1] with { X = double.NaN })));
        Assert.False(check.Passes([.. atoms.Select(atom => new QdfAtom(atom.AtomicNumber, 0, 0, 0))]));
    }
}
