using Qdf.Chemistry.Formats;
using static Qdf.Chemistry.Formats.DataErrors;
using static Qdf.Chemistry.Tests.Formats.Samples;

namespace Qdf.Chemistry.Tests.Formats;

public class ContainerTests
{
    private static readonly (string, byte[])[] Two =
    [
        ("set/w.xyz", WaterXyz.Bytes()),
        ("set/._w.xyz", [0, 5, 22]),
        ("set/a.sdf.gz", Gzip(AcidSdf.Bytes())),
    ];

    internal static Dictionary<string, byte[]> Packed { get; } =
        new()
        {
            ["a.xyz.xz"] = File.ReadAllBytes(Path.Join(AppContext.BaseDirectory, "Formats/Fixtures/samples.xyz.xz")),
            ["a.xyz.gz"] = Gzip(Xyz.Bytes()),
            ["a.sdf.bz2"] = Bzip2(Sdf.Bytes()),
            ["a.tar"] = Tar(Two),
            ["a.tgz"] = Gzip(Tar(Two)),
            ["a.tar.bz2"] = Bzip2(Tar(Two)),
            ["a.zip"] = Zip(Two),
            ["nested.tar"] = Tar(("inner.zip", Zip(Two))),
        };

    public static TheoryData<string> Names => [.. Packed.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Archives_read_like_their_contents(string name) => Read(name, Packed[name]).IsWaterAndAcid();

    [Fact]
    public void Every_member_of_a_joined_file_is_read()
    {
        Read("a.xyz.gz", [.. Gzip(WaterXyz.Bytes()), .. Gzip(AcidXyz.Bytes())]).IsWaterAndAcid();
        Read("a.xyz.bz2", [.. Bzip2(WaterXyz.Bytes()), .. Bzip2(AcidXyz.Bytes())]).IsWaterAndAcid();
        Assert.Equal(4, Read("a.xyz.xz", [.. Packed["a.xyz.xz"], 0, 0, 0, 0, .. Packed["a.xyz.xz"]]).Clean().Count);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void An_archive_cut_anywhere_is_reported(string name)
    {
        // A tar file ends in two blocks of zeros, of which one is enough.
        int end = Packed[name].Length - (name.EndsWith(".tar", StringComparison.Ordinal) ? 512 : 0);
        for (int length = 32; length < end; length += end > 1000 ? 32 : 3)
        {
            Assert.True(
                Read(name, Packed[name][..length])
                    .Reporter.Failures.Exists(failure => failure.ErrorId == DamagedArchive),
                $"Cut at {length}"
            );
        }
    }

    [Fact]
    public void A_changed_digit_in_a_zip_entry_fails_its_checksum()
    {
        byte[] zip = Zip(Two);
        zip[zip.AsSpan().IndexOf("0.125"u8)] = (byte)'9';
        Assert.Equal("a.zip/set/w.xyz", Read("a.zip", zip).Failed(DamagedArchive, null, "acid").Location!.Path);
    }

    [Fact]
    public void A_faulty_entry_is_named_and_other_files_are_listed()
    {
        ReadResult result = Read(
            "a.tar",
            Tar(
                ("bad.xyz", "1\n\nXx 0 0 0".Bytes()),
                ("README.txt", "About this\n".Bytes()),
                ("x.png", [1]),
                ("a.txt", AcidText.Bytes())
            )
        );
        Assert.Equal("a.tar/bad.xyz", result.Failed(UnknownElement, 3, "acid").Location!.Path);
        Assert.Contains("'README.txt', 'x.png'", Assert.Single(result.Reporter.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Unpacked_size_and_nesting_are_limited()
    {
        Read("a.xyz.bz2", Bzip2(new string(' ', 500_000).Bytes()), new() { UnpackedBytes = 100_000 })
            .Failed(LimitExceeded, null);
        Read("a.xyz.gz", Gzip(Gzip(Gzip(Gzip(Gzip(Xyz.Bytes())))))).Failed(LimitExceeded, null);
    }

    [Fact]
    public void A_folder_is_read_in_order_with_subfolders_on_request()
    {
        using var folder = new TempFolder();
        ReadPath(folder.Path).Failed(NoMolecules, null);
        ReadPath(folder["absent.xyz"]).Failed(PathNotFound, null);
        Directory.CreateDirectory(folder["b [1]"]);
        File.WriteAllText(folder["a.xyz"], WaterXyz);
        File.WriteAllText(folder["b [1]/c.SDF"], AcidSdf);
        ReadPath(folder.Path, new() { Recurse = true }).IsWaterAndAcid();
        Assert.Contains("-Recurse", ReadPath(folder.Path).Reporter.Warnings.Single(), StringComparison.Ordinal);
    }

    [Fact]
    public void An_XYZ_file_named_test_is_a_test_set_only_beside_a_training_set()
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder["test.xyz"], AcidXyz);
        Assert.Null(ReadPath(folder.Path).Clean().Single().Split);
        File.WriteAllText(folder["train.xyz"], WaterXyz);
        Assert.Equal(
            [DataSplit.Train, DataSplit.Test],
            ReadPath(folder.Path).Clean().Select(molecule => molecule.Split)
        );
    }

    [Fact]
    public void Cancellation_stops_a_read() =>
        Assert.Throws<OperationCanceledException>(() =>
            FileWalker
                .Read("a.tgz", new MemoryStream(Packed["a.tgz"]), new(new(), new RecordingReporter(), new(true)))
                .ToList()
        );
}
