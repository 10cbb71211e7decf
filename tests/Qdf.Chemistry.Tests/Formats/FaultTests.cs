using Qdf.Chemistry.Formats;
using static Qdf.Chemistry.Formats.DataErrors;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

/// <summary>What is wrong is said with file, line and id, and the other molecules go on.</summary>
public class FaultTests
{
    [Theory]
    [InlineData("a.xyz", "3\n", "4\n", CountMismatch, 1)]
    [InlineData("a.xyz", "3\n", "2\n", CountMismatch, 1)]
    [InlineData("a.xyz", "3\n", "three\n", InvalidRecord, 1)]
    [InlineData("a.xyz", "3\n", "99999999999\n", LimitExceeded, 1)]
    [InlineData("a.xyz", "id=water energy=-1.5\n", "", CountMismatch, 1)]
    [InlineData("a.xyz", "0.125", "NaN", InvalidNumber, 3)]
    [InlineData("a.xyz", "0.125", "1e999", InvalidNumber, 3)]
    [InlineData("a.xyz", "0.125", "1e30", LimitExceeded, 3)]
    [InlineData("a.xyz", "0.125", "", InvalidRecord, 3)]
    [InlineData("a.xyz", "-0.75", "0.7501", OverlappingAtoms, 1)]
    [InlineData("a.xyz", "O ", "Xx ", UnknownElement, 3)]
    [InlineData("a.xyz", "O ", "0 ", UnknownElement, 3)]
    [InlineData("a.xyz", "id=water", "Lattice=\"5 0 0 0 5 0 5 5 0\"", PeriodicCell, 2)]
    [InlineData("a.xyz", "id=water", "Lattice=\"5 5 5\"", InvalidNumber, 2)]
    [InlineData("a.xyz", "id=water", "Lattice=\"5 0 0 0 1.5 0 0 0 5\"", OverlappingAtoms, 1)]
    [InlineData("a.xyz", "id=water", "Lattice=\"1.1 0 0 0 1.1 0 0 0 1.1\"", LimitExceeded, 1)]
    [InlineData("a.xyz", "id=water", "pbc=\"F T F\"", PeriodicCell, 2)]
    [InlineData("a.xyz", "\n2\n", "\nVEC1 5 0 x\n2\n", InvalidNumber, 6)]
    [InlineData("a.xyz", "id=water", "Properties=species:S:1", InvalidRecord, 2)]
    [InlineData("a.xyz", "id=water", "Properties=species:S:1:q:R:1:pos:R:3", InvalidRecord, 3)]
    [InlineData("a.xyz", "id=water", "length_unit=nm", UnknownUnit, 2)]
    [InlineData("a.txt", "-1.5", "NaN", InvalidNumber, 5)]
    [InlineData("a.txt", "-1.5", "-1,500", InvalidNumber, 5)]
    [InlineData("a.txt", "0.125\n", "0.125\n\n", InvalidRecord, 4)]
    [InlineData("a.txt", "water\n", "", InvalidRecord, 1)]
    [InlineData("a.txt", "H 0.0 0.75", "0.0 0.75", InvalidRecord, 3)]
    [InlineData("a.sdf", "  3  2", "  2  2", CountMismatch, 4)]
    [InlineData("a.sdf", "  3  2", "  4  2", CountMismatch, 4)]
    [InlineData("a.sdf", "  3  2", "  3  3", CountMismatch, 4)]
    [InlineData("a.sdf", " O ", " R# ", UnknownElement, 5)]
    [InlineData("a.sdf", "0.1250", "   nan", InvalidNumber, 5)]
    [InlineData("a.sdf", "  3  2  0  0  0  0  0  0  0  0999 V2000\n", "", InvalidRecord, 1)]
    public void A_faulty_first_molecule_costs_only_itself(
        string name,
        string from,
        string to,
        string errorId,
        long line
    ) =>
        Assert.StartsWith(
            $"{name}, line {line}: ",
            Read(name, Named(name).Edit(from, to)).Failed(errorId, line, "acid").Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("a.xyz", "nan", InvalidNumber, 2)]
    [InlineData("a.xyz", "-inf", InvalidNumber, 2)]
    [InlineData("a.xyz", "-1.5 Energy=3", DuplicateLabel, 2)]
    [InlineData("a.sdf", "NaN", InvalidNumber, 12)]
    public void A_faulty_field_costs_the_molecule_only_if_it_was_asked_for(
        string name,
        string value,
        string errorId,
        long line
    )
    {
        string text = Named(name).Edit("-1.5", value);
        Read(name, text, new() { Properties = ["energy"] }).Failed(errorId, line, "acid");
        ReadResult unasked = Read(name, text);
        Assert.Equal([0, 1], unasked.Molecules.Select(molecule => molecule.Properties.Count));
        Assert.StartsWith($"{name}, line {line}: ", Assert.Single(unasked.Reporter.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("a.xyz", "H 0.0 0.0 1.5", TruncatedRecord, 6)]
    [InlineData("a.xyz", "id=acid", TruncatedRecord, 6)]
    [InlineData("a.txt", "-2.25", MissingLabel, 7)]
    [InlineData("a.sdf", "M  V30 END ATOM", TruncatedRecord, 24)]
    [InlineData("a.sdf", "  0  0  0     0", TruncatedRecord, 15)]
    [InlineData("a.sdf", ">  <energy>", TruncatedRecord, 30)]
    [InlineData("a.sdf", "25\n\n$$$$", TruncatedRecord, 32)]
    public void A_file_that_is_cut_short_says_so(string name, string cutBefore, string errorId, long line) =>
        Read(name, Named(name)[..Named(name).LastIndexOf(cutBefore, StringComparison.Ordinal)])
            .Failed(errorId, line, "water");

    [Fact]
    public void Labels_in_the_authors_format_are_the_same_in_every_block()
    {
        Read("a.txt", Text.Edit("-2.25", "-2.25 3")).Failed(CountMismatch, 10, "water");
        Read("a.txt", Text.Edit("-1.5", "-1.5 3")).Failed(MissingLabel, 10, "water");
        ReadResult firstUnlabelled = Read("a.txt", Text.Edit("-1.5\n", ""));
        firstUnlabelled.Failed(MissingLabel, 1, "water", "acid");
        Assert.Empty(firstUnlabelled.Molecules[0].Properties);
    }

    [Fact]
    public void Text_between_frames_is_reported() =>
        Read("a.xyz", WaterXyz + "the end\n" + AcidXyz).Failed(InvalidRecord, 6, "water", "acid");

    [Fact]
    public void A_label_that_turns_to_text_is_warned_of_and_is_not_zero()
    {
        ReadResult result = Read("a.sdf", Sdf.Edit("-2.25", "n/a"));
        Assert.Contains("line 32", Assert.Single(result.Reporter.Warnings), StringComparison.Ordinal);
        Assert.Empty(result.Molecules[1].Properties);
    }

    [Theory]
    [InlineData("a.xyz", "", NoMolecules, null)]
    [InlineData("a.pdb", "HEADER\nEND\n", UnknownFormat, 1L)]
    [InlineData("a.xyz", "\u0001\0\0\u0002\0", UnknownFormat, null)]
    public void Files_of_other_kinds_are_named_as_such(string name, string text, string errorId, long? line) =>
        Read(name, text).Failed(errorId, line);

    [Theory]
    [InlineData("a.xyz", "id=water", "id=water charge=-1", -1)]
    [InlineData(
        "a.xyz",
        "\n" + WaterAtoms,
        " Properties=species:S:1:pos:R:3:initial_charges:R:1\nO 0 0 0 1.5\nH 0 1 1 0.25\nH 1 0 1 0.25\n",
        2
    )]
    [InlineData("a.sdf", "O   0  0", "O   0  3", 1)]
    [InlineData("a.sdf", "  1  3  1  0\n", "  1  3  1  0\nM  CHG  2   1  -3   2   1\n", -2)]
    [InlineData("a.sdf", "0.25 0", "0.25 0 CHG=-1", -1)]
    public void A_charge_is_kept_without_a_warning(string name, string from, string to, int charge)
    {
        ReadResult result = Read(name, Named(name).Edit(from, to));
        Assert.Equal(charge, result.Molecules.Sum(molecule => molecule.Charge));
        Assert.DoesNotContain(result.Reporter.Warnings, warning =>
            warning.Contains("charge", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Drawings_are_warned_of_and_planar_molecules_are_not()
    {
        string flat = WaterSdf.Edit("0.1250", "0.0000").Edit("-0.5000", " 0.0000");
        Read("a.sdf", flat).Clean();
        Read("a.xyz", "3\n\nO 0 0 0\nC 1.16 0 0\nO 2.32 0 0").Clean();
        Assert.Contains(
            "2D",
            Read("a.sdf", flat.Edit("3D", "2D")).Reporter.Warnings.Single(),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "2D",
            Read("a.xyz", "5\n\nC 0 0 0\nH 1 0 0\nH -1 0 0\nH 0 1 0\nH 0 -1 0").Reporter.Warnings.Single(),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_thousand_radicals_give_a_handful_of_warnings()
    {
        ReadResult result = Read("a.xyz", string.Concat(Enumerable.Repeat("1\nmult=2\nNa 0 0 0\n", 1000)));
        Assert.Equal(
            (1000, 6, 997),
            (result.Molecules.Count, result.Reporter.Warnings.Count, result.Reporter.Explanations.Count)
        );
        Assert.StartsWith("1000 open-shell", result.Reporter.Warnings[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void Limits_are_refused()
    {
        Read("a.xyz", "1\n" + new string('x', ReadLimits.LineLength + 1)).Failed(LimitExceeded, 2);
        Read("a.xyz", new string('\n', ReadLimits.BlankLines + 1)).Failed(LimitExceeded, ReadLimits.BlankLines + 1);
        ReadResult faults = Read("a.xyz", string.Concat(Enumerable.Repeat("1\n\nXx 0 0 0\n", 5000)));
        Assert.Equal(
            (ReadLimits.FaultsInARow + 1, LimitExceeded),
            (faults.Reporter.Failures.Count, faults.Reporter.Failures[^1].ErrorId)
        );
    }

    [Fact]
    public void A_large_molecule_is_read_and_checked()
    {
        string atoms = string.Concat(
            Enumerable.Range(0, 20_000).Select(i => $"C {i % 30 * 2} {i / 30 % 30 * 2} {i / 900 * 2}\n")
        );
        Assert.Equal(20_000, Read("a.xyz", $"20000\n\n{atoms}").Clean()[0].AtomCount);
        Assert.Contains(
            "Atoms 2 (C) and 20001 (H)",
            Read("a.xyz", $"20001\n\n{atoms}H 1.999 0 0").Failed(OverlappingAtoms, 1).Message,
            StringComparison.Ordinal
        );
    }
}
