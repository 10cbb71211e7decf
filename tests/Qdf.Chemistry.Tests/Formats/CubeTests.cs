using System.Security.Cryptography;
using Qdf.Chemistry.Densities;
using Qdf.Chemistry.Formats;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

public class CubeTests
{
    private static readonly SlaterCube Plain = new();
    private static readonly string PlainText = Plain.ToString();

    public static TheoryData<string> Kinds => [.. Cubes.Keys];

    private static Dictionary<string, SlaterCube> Cubes =>
        new()
        {
            ["Bohr"] = Plain,
            ["Angstrom"] = Plain with { InAngstrom = true },
            ["skewed"] = Plain with
            {
                Steps =
                [
                    [0.2, 0, 0],
                    [0.08, 0.19, 0],
                    [-0.03, 0.04, -0.2],
                ],
            },
            ["valence"] = Plain with { HasCore = false },
            ["thinned"] = Plain with
            {
                HasCore = false,
                Count = 51,
                Steps =
                [
                    [0.12, 0, 0],
                    [0, 0.12, 0],
                    [0, 0, 0.12],
                ],
            },
        };

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_point_has_the_density_of_its_place(string kind)
    {
        SlaterCube cube = Cubes[kind];
        QdfMolecule molecule = Read("w.cube.gz", Gzip(cube.ToString().Bytes())).Clean().Single();
        QdfDensity density = molecule.Density!;

        Assert.Equal(("w", "H2O"), (molecule.Id, molecule.Formula));
        Assert.Equal(0.96, molecule.Atoms[1].X, 1e-5);
        Assert.Equal([cube.HasCore ? 8 : 6, 1, 1], density.AtomElectrons.ToArray());
        Assert.InRange(density.ErrorOf(points => Array.ConvertAll(points, p => cube.At(p.X, p.Y, p.Z))), 0, 0.01);
        Assert.InRange(density.PointCount, 20_000, 34_000);
        Assert.Equal(
            cube.HasCore ? 10 : 8,
            density.Read(0, density.PointCount).Sum(point => point.Weight * point.Value),
            cube.HasCore ? 1.5 : 0.1
        );
    }

    [Fact]
    public void The_files_of_psi4_are_read()
    {
        string folder = Path.Join(TestEnvironment.RepositoryRoot, "tests", "Fixtures", "densities");
        QdfMolecule cube = ReadPath($"{folder}/water.cube.gz").Clean().Single(),
            points = ReadPath($"{folder}/water.npz").Clean().Single();

        Assert.All(cube.Atoms.Zip(points.Atoms), pair =>
            Assert.Equal(0, pair.First.Position.DistanceTo(pair.Second.Position), 1e-5)
        );
        Assert.False(cube.Density!.IsValenceOnly || points.Density!.IsValenceOnly);
        Assert.Equal(
            10,
            points.Density!.Read(0, points.Density.PointCount).Sum(point => point.Weight * point.Value),
            0.5
        );
    }

    [Fact]
    public void Values_per_cubic_Angstrom_are_converted_with_a_warning()
    {
        ReadResult result = Read("w.cube", (Plain with { Factor = Math.Pow(0.529177, -3) }).ToString());
        Assert.Contains("per cubic Angstrom", result.Reporter.Warnings.Single(), StringComparison.Ordinal);
        Assert.InRange(
            result
                .Molecules.Single()
                .Density!.ErrorOf(points => Array.ConvertAll(points, p => Plain.At(p.X, p.Y, p.Z))),
            0,
            0.01
        );
    }

    [Fact]
    public void The_ways_in_which_programs_write_numbers_make_no_difference()
    {
        string hash = Read("w.cube", PlainText).Clean().Single().Density!.Hash;
        int values = PlainText.IndexOf("E-", StringComparison.Ordinal) - 9;
        string[] forms =
        [
            PlainText.ReplaceLineEndings("\r\n"),
            PlainText.Replace("E-", "D-", StringComparison.Ordinal),
            PlainText[..values] + PlainText[values..].Replace("E-", "-0", StringComparison.Ordinal),
            PlainText[..values] + PlainText[values..].Replace("  ", "\n", StringComparison.Ordinal).TrimEnd(),
            "\n\n" + PlainText.Split('\n', 3)[2],
        ];
        Assert.All(forms, form => Assert.Equal(hash, Read("w.CUB", form).Clean().Single().Density!.Hash));
    }

    [Fact]
    public void A_cut_or_overfull_cube_is_refused_with_its_line()
    {
        int lines = PlainText.Count(letter => letter == '\n');
        Read("w.cube", PlainText[..^14]).Failed(DataErrors.TruncatedRecord, lines);
        Read("w.cube", PlainText[..^4]).Failed(DataErrors.InvalidNumber, lines);
        Read("w.cube", PlainText[..^6]).Failed(DataErrors.TruncatedRecord, lines);
        Read("w.cube", string.Join('\n', PlainText.Split('\n')[..7])).Failed(DataErrors.TruncatedRecord, 7);
        Read("w.cube", PlainText + "1.0\n").Failed(DataErrors.CountMismatch, lines + 1);
        Read("w.cube", PlainText[..^13] + "NaN\n").Failed(DataErrors.InvalidNumber, lines);
        Read("w.cube", PlainText.Replace("\n   29", "\n 9999", StringComparison.Ordinal))
            .Failed(DataErrors.LimitExceeded, 4);
        Read(
                "w.cube",
                (
                    Plain with
                    {
                        Steps =
                        [
                            [0.2, 0, 0],
                            [0.2, 0, 0],
                            [0, 0, 0.2],
                        ],
                    }
                ).ToString()
            )
            .Failed(DataErrors.InvalidRecord, 4);
    }

    [Fact]
    public void What_is_not_the_total_density_of_the_atoms_is_refused()
    {
        void Refused(string text, string cause, long? line = null) =>
            Assert.Contains(
                cause,
                Read("w.cube", text).Failed(DataErrors.InvalidDensity, line).Message,
                StringComparison.Ordinal
            );

        Refused((Plain with { Factor = 0.5 }).ToString(), "one spin");
        Refused((Plain with { Factor = -1 }).ToString(), "not a total electron density");
        Refused((Plain with { Factor = 0 }).ToString(), "not a total electron density");
        Refused(
            (Plain with { InAngstrom = true }).ToString().Replace("  -29", "   29", StringComparison.Ordinal),
            "electron"
        );
        Refused(PlainText.Edit("\n    3", "\n   -3"), "orbitals", 3);
        Refused((Plain with { HasCore = false, Factor = 9 / 8.0 }).ToString(), "charge=-1");
        Refused((Plain with { HasCore = false, Count = 9 }).ToString(), "box");
        Assert.Equal(
            -1,
            Read("w.cube", (Plain with { HasCore = false, Factor = 9 / 8.0, Comment = "charge=-1" }).ToString())
                .Molecules.Single()
                .Charge
        );
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.11)]
    [InlineData(0.37)]
    public void One_cell_of_a_crystal_is_refused(double shift)
    {
        // Hydrogen atoms on a body-centred lattice, each with exp(−2r) / π, in Bohr.
        const double Edge = 6;
        QdfPoint[] atoms = [.. new[] { shift, shift + 0.5 }.Select(share => Edge * share * new QdfPoint(1, 1, 1))];
        static QdfPoint Step(int n, int count) => new(n / count / count, n / count % count, n % count);
        QdfPoint[] images =
        [
            .. Enumerable
                .Range(0, 27)
                .SelectMany(n => atoms.Select(atom => atom + (Edge * (Step(n, 3) - new QdfPoint(1, 1, 1))))),
        ];
        double Density(int n) => images.Sum(image => Math.Exp(-2 * image.DistanceTo(0.3 * Step(n, 20))) / Math.PI);
        string rows = string.Concat(atoms.Select(atom => $"1 1 {NumberText.Write([atom.X, atom.Y, atom.Z])}\n"));
        string values = NumberText.Write(Enumerable.Range(0, 8000).Select(Density));
        ReadResult result = Read("a.cube", $"\n\n2 0 0 0\n20 0.3 0 0\n20 0 0.3 0\n20 0 0 0.3\n{rows}{values}\n");
        Assert.Contains("periodic", result.Failed(DataErrors.InvalidDensity, null).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_density_stays_with_its_geometry()
    {
        QdfMolecule molecule = Read("w.cube", PlainText).Clean().Single();
        Assert.NotNull((molecule with { Id = "other", Atoms = [.. molecule.Atoms.ToArray()] }).Density);
        Assert.Null((molecule with { Atoms = molecule.Atoms.SetItem(1, new QdfAtom(1, 1, 0, 0)) }).Density);

        using var folder = new TempFolder();
        Assert.Contains("densities", Export(folder["w.xyz"], [molecule]).Warnings.Single(), StringComparison.Ordinal);
        using var cache = new MemoryStream();
        Qdf.Chemistry.Datasets.MoleculeCache.Write(cache, [molecule], [], "", new string('0', 64));
        Assert.Equal(
            molecule.Density!.Hash,
            Qdf.Chemistry.Datasets.MoleculeCache.Read(cache, "", new RecordingReporter()).Single().Density!.Hash
        );
    }

    [Fact]
    public void A_mutated_cube_gives_a_sound_molecule_or_a_clear_error()
    {
        byte[] small = (
            Plain with
            {
                Count = 9,
                Steps =
                [
                    [0.3, 0, 0],
                    [0, 0.3, 0],
                    [0, 0, 0.3],
                ],
            }
        ).ToString().Bytes();
        Seeded.Check(FuzzTests.Mutations(small[..520]), 300, start =>
            FuzzTests.IsSound("w.cube", Read("w.cube", [.. start, .. small[520..]]))
        );
        Seeded.Check(FuzzTests.Mutations(small), 100, bytes => FuzzTests.IsSound("w.cube", Read("w.cube", bytes)));
    }

    [Fact]
    public void Free_atoms_are_neutral_and_never_change()
    {
        Assert.All(Enumerable.Range(1, 36).Append(53), z =>
            Assert.Equal(z, FreeAtom.Of(z, z).Sum(shell => shell.Plain + shell.Hollow), 1e-3)
        );

        // Hydrogen's exact density is exp(−2r) / π.
        Assert.Equal(Math.Exp(-2) / Math.PI, FreeAtom.Of(1, 1).Density(0.529177 * 0.529177), 0.002);
        string path = Path.Join(TestEnvironment.RepositoryRoot, "src", "Qdf.Chemistry", "Densities", "FreeAtoms.txt");
        string table = string.Join('\n', File.ReadLines(path).Where(line => line is not ['#', ..]));
        Assert.StartsWith(
            "c962007423b509d9",
            Convert.ToHexStringLower(SHA256.HashData(table.Bytes())),
            StringComparison.Ordinal
        );
    }
}
