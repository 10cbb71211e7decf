using CsCheck;
using Qdf.Chemistry.Formats;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

public sealed class WriterTests : IDisposable
{
    private static readonly Gen<string> Word = Gen.String[Gen.Char["ab1 =\"'\\,#é[{_-"], 0, 6]
        .Select(text => $"m{text}x");
    private static readonly Gen<double> Coordinate = Gen.Double[-1e3, 1e3];

    private static readonly Gen<QdfMolecule[]> Datasets =
        from labels in Gen.Select(
            Word,
            Gen.Int[0, 3].Select(i => new[] { null, "eV", "kcal/mol", "cal/(mol K)" }[i])
        ).Array[0, 5]
        let columns = labels.DistinctBy(label => label.Item1).ToArray()
        from molecules in Gen.Select(
            Word,
            Gen.Select(Gen.Int[1, 118], Coordinate, Coordinate).Array[1, 5],
            Gen.Double.Where(double.IsFinite).Array[columns.Length],
            Gen.Enum<DataSplit>(),
            (id, atoms, values, split) =>
                new QdfMolecule(
                    id,
                    [.. atoms.Select((atom, i) => new QdfAtom(atom.Item1, (i + 1) / 3.0, atom.Item2, atom.Item3))]
                )
                {
                    Properties = columns.Zip(values).ToDictionary(pair => pair.First.Item1, pair => pair.Second),
                    Units = columns
                        .Where(column => column.Item2 is not null)
                        .ToDictionary(column => column.Item1, column => column.Item2!),
                    Split = split,
                }
        ).Array[1, 4]
        select molecules
            .Select((molecule, i) => i == 0 ? molecule with { Split = DataSplit.Train } : molecule)
            .OrderBy(molecule => molecule.Split)
            .ToArray();

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a.xyz")]
    [InlineData("a.extxyz.gz")]
    [InlineData("a.xyz.bz2")]
    [InlineData("folder")]
    public void What_is_written_reads_back_bit_for_bit(string name) => Seeded.Check(Datasets, 25, molecules =>
        {
            Export(_folder[name], molecules);
            Assert.Equal(molecules.Select(Describe), ReadPath(_folder[name]).Clean().Select(Describe));
        });

    [Theory]
    [InlineData("exported.extxyz", DataSplit.Validation, -1)]
    [InlineData("exported.txt", null, 0)]
    public void Stored_exports_still_read_and_are_what_is_written_today(string name, DataSplit? split, int charge)
    {
        string fixtures = Path.Join(TestEnvironment.RepositoryRoot, "tests/Qdf.Chemistry.Tests/Formats/Fixtures");
        var expected = new QdfMolecule("my \"water\"", [.. Water])
        {
            Properties = new Dictionary<string, double> { ["Gap"] = 7.5, ["free energy"] = -1e-5 },
            Units = new Dictionary<string, string> { ["Gap"] = "eV" },
            Split = split,
            Charge = charge,
        };
        Assert.Equal(Describe(expected), Describe(ReadPath(Path.Join(fixtures, name)).Molecules.Single()));
        Export(_folder[name], [expected]);
        Assert.Equal(
            Directory.GetFiles(fixtures, name + "*").Order().Select(File.ReadAllText),
            Directory.GetFiles(_folder.Path).Order().Select(File.ReadAllText)
        );
    }

    [Fact]
    public void A_note_on_labels_is_kept_only_while_it_is_needed()
    {
        Export(_folder["a.txt"], Read("a.xyz", Xyz).Molecules);
        Assert.Equal(["energy"], ReadPath(_folder["a.txt"]).Clean()[0].Properties.Keys);
        File.WriteAllText(_folder["a.txt.labels.json"], """{"version":2,"labels":[{"name":"e"}]}""");
        ReadPath(_folder["a.txt"]).Failed(DataErrors.InvalidLabelFile, null);
        Export(_folder["a.txt"], Read("a.txt", Text).Molecules);
        Assert.Equal([_folder["a.txt"]], Directory.GetFiles(_folder.Path));
    }

    [Theory]
    [InlineData("a.txt", "id=acid", "id=acid charge=1")]
    [InlineData("a.txt", "energy=-2.25", "gap=1")]
    [InlineData("a.txt", "id=acid", "id=\"C 1 2 3\"")]
    [InlineData("a_energy_eV.txt", " energy=", " energy_unit=Hartree energy=")]
    [InlineData("a.xyz", "id=acid", "id=a\u0007")]
    [InlineData("folder", "id=water", "id=water split=train")]
    public void What_would_be_lost_is_refused_and_no_file_appears(string name, string from, string to)
    {
        QdfException refusal = Assert.Throws<QdfException>(() =>
            Export(_folder[name], Read("a.xyz", Xyz.Edit(from, to)).Molecules)
        );
        Assert.Equal(DataErrors.NotRepresentable, refusal.ErrorId);
        Assert.Empty(Directory.GetFiles(_folder.Path, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public void A_failed_write_leaves_the_old_file()
    {
        AtomicFile.Write(_folder["new/a"], stream => stream.Write("old"u8));
        QdfException failure = Assert.Throws<QdfException>(() => AtomicFile.Write(_folder["new/a"], stream =>
            {
                stream.Write("new"u8);
                throw new IOException("The disk is full.");
            }));
        Assert.Equal(DataErrors.WriteFailed, failure.ErrorId);
        Assert.Equal(["old"], Directory.GetFiles(_folder["new"]).Select(File.ReadAllText));
    }

    [Fact]
    public void Text_in_CSV_stays_text() =>
        Assert.Equal("'=1+1,-1.5,\"a,\"\"b\"\"\",,plain", CsvText.Row("=1+1", -1.5, "a,\"b\"", null, "plain"));

    private static string Describe(QdfMolecule molecule) =>
        string.Join(
            '|',
            molecule.Id,
            molecule.Split,
            molecule.Charge,
            string.Join(',', molecule.Atoms),
            string.Join(',', molecule.Properties),
            string.Join(',', molecule.Units)
        );
}
