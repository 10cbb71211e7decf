using CsCheck;
using Qdf.Chemistry.Formats;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

/// <summary>A mutated file ends in sound molecules or in one of our errors, and never in silence.</summary>
public class FuzzTests
{
    private const int Cases = 600;

    private static readonly string[] Pieces =
    [
        "\n",
        "\r",
        " ",
        "\"",
        "=",
        ",",
        ";",
        ":",
        "-",
        "\\",
        "\0",
        "<",
        ">",
        "[",
        "0",
        "99999999999",
        "1e999",
        "NaN",
        "*^",
        "$$$$\n",
        "M  END\n",
        "M  CHG  1 ",
        "V3000",
        "gdb 1 ",
        "_unit",
    ];

    private static readonly Dictionary<string, byte[]> Files = new(ContainerTests.Packed)
    {
        ["a.xyz"] = Xyz.Edit("id=acid", "Properties=species:S:1:pos:R:3 pbc=\"F F F\" energy_unit=eV charge=1").Bytes(),
        ["cell.xyz"] = ForceTests.Crystal.Bytes(),
        ["qm9.xyz"] = Qm9.Bytes(),
        ["a.sdf"] = Sdf.Bytes(),
        ["a_homolumo_eV.txt"] = Text.Edit("-1.5", "-1.5 1").Edit("-2.25", "-2.25 2").Bytes(),
    };

    public static TheoryData<string> Names => [.. Files.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Molecule_files(string name) =>
        Seeded.Check(Mutations(Files[name]), ContainerTests.Packed.ContainsKey(name) ? Cases / 5 : Cases, bytes =>
            IsSound(name, Read(name, bytes))
        );

    [Fact]
    public void Label_files() =>
        Seeded.Check(
            Mutations("Title\nid;e (eV);gap;gap_unit;split\nwater;-1,5;\"1.234,5\";eV;train\nacid;2;;;test\n".Bytes()),
            Cases,
            bytes =>
            {
                var reporter = new RecordingReporter();
                using var folder = new TempFolder();
                File.WriteAllBytes(folder["a.csv"], bytes);
                QdfMolecule? joined = null;
                Exception? error = Record.Exception(() =>
                    joined = new LabelTable(folder["a.csv"], null, _ => true, reporter).Join(new("water", [.. Water]))
                );
                Assert.True(
                    error is QdfException
                        || (
                            error is null
                            && (joined?.Properties.Values.All(double.IsFinite) ?? reporter.Failures.Count == 1)
                        ),
                    error?.ToString()
                );
            }
        );

    internal static void IsSound(string name, ReadResult result)
    {
        Assert.NotEqual(0, result.Molecules.Count + result.Reporter.Failures.Count);
        Assert.All(result.Reporter.Failures, failure =>
            Assert.StartsWith(name, failure.Location!.Path, StringComparison.Ordinal)
        );
        Assert.All(result.Molecules, molecule =>
        {
            Assert.NotEmpty(molecule.Formula);
            Assert.Null(molecule.FindMisfit());
            IEnumerable<double> numbers = molecule
                .Atoms.Select(atom => atom.X + atom.Y + atom.Z)
                .Concat(molecule.Properties.Values);
            Assert.All(numbers, value => Assert.True(double.IsFinite(value)));
        });
    }

    internal static Gen<byte[]> Mutations(byte[] original) =>
        Gen.Select(Gen.Int[0, 4], Gen.Int[0, original.Length], Gen.Int[1, 30], Gen.Byte)
            .Array[1, 4]
            .Select(edits => edits.Aggregate(original, (bytes, edit) =>
                {
                    (int kind, int place, int length, byte value) = edit;
                    int start = Math.Min(place, bytes.Length),
                        end = Math.Min(start + length, bytes.Length);
                    return kind switch
                    {
                        0 => [.. bytes[..start], value, .. bytes.Skip(start + 1)],
                        1 => [.. bytes[..start], .. Pieces[value % Pieces.Length].Bytes(), .. bytes[start..]],
                        2 => [.. bytes[..start], .. bytes[end..]],
                        3 => [.. bytes[..end], .. bytes[start..]],
                        _ => bytes[..start],
                    };
                }));
}
