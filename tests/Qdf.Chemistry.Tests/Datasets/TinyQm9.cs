using System.Formats.Tar;
using System.Security.Cryptography;
using System.Text;
using ICSharpCode.SharpZipLib.BZip2;
using Qdf.Chemistry.Datasets;

namespace Qdf.Chemistry.Tests.Datasets;

/// <summary>
/// A made-up release of QM9 on a loopback host: three molecules, of which the second is uncharacterized.
/// </summary>
internal sealed class TinyQm9 : IDisposable
{
    public const string ArchiveName = "dsgdb9nsd.xyz.tar.bz2";
    public const string ListName = "uncharacterized.txt";

    private readonly TempFolder _folder = new();

    public TinyQm9() => Host = new(new Dictionary<string, byte[]> { [ArchiveName] = Archive, [ListName] = List });

    public static string[] KeptIds { get; } = ["dsgdb9nsd_000001", "dsgdb9nsd_000003"];

    public byte[] Archive { get; } = Pack(Record(1), Record(2), Record(3));

    public byte[] List { get; } =
        (
            "Among the 3 molecules, these failed.\n"u8
            + "=====\n#  Index  SMILES\n=====\n      2   [H][H]   1.5\n=====\n"u8
        ).ToArray();

    public LoopbackHost Host { get; }

    public RecordingReporter Reporter { get; } = new();

    public string DataFolder => _folder["data"];

    public string CacheFolder => _folder["cache"];

    public string[] CachedFiles => Directory.Exists(CacheFolder) ? Directory.GetFileSystemEntries(CacheFolder) : [];

    public static string Record(int index, string z = "0.75") =>
        $"2\ngdb {index}\t0.\t1800.\t1800.\t0.\t2.5\t-0.43\t0.1\t0.53\t5.1\t0.01\t"
        + $"-1.16{index}\t-1.15\t-1.14\t-1.17\t5.\t\n"
        + $"H\t0.\t0.\t-1.25*^-6\t0.\nH\t0.\t0.\t{z}\t0.\n";

    public static byte[] Pack(params string[] records)
    {
        var packed = new MemoryStream();
        using (var tar = new TarWriter(new BZip2OutputStream(packed), TarEntryFormat.Ustar))
        {
            foreach (var (i, record) in records.Index())
            {
                tar.WriteEntry(
                    new UstarTarEntry(TarEntryType.RegularFile, $"dsgdb9nsd_{i + 1:D6}.xyz")
                    {
                        DataStream = new MemoryStream(Encoding.ASCII.GetBytes(record)),
                    }
                );
            }
        }

        return packed.ToArray();
    }

    public Qm9Sources Online(params string[] behaviours) =>
        new(null, CacheFolder, Host.Mirrors(behaviours))
        {
            Archive = Publish(ArchiveName, Archive),
            Uncharacterized = Publish(ListName, List),
        };

    /// <summary>Puts files under QDF_DATA, with a host that refuses.</summary>
    public Qm9Sources Supply(params (string Name, byte[] Bytes)[] files)
    {
        Directory.CreateDirectory(DataFolder);
        foreach (var (name, bytes) in files)
        {
            File.WriteAllBytes(Path.Combine(DataFolder, name), bytes);
        }

        return Online("403") with
        {
            DataFolder = DataFolder,
        };
    }

    public List<QdfMolecule> Read(Qm9Sources sources, CancellationToken cancellation = default) =>
        [.. new Qm9Dataset(sources, Reporter, cancellation).Read()];

    public string[] Ids(Qm9Sources sources) => [.. Read(sources).Select(molecule => molecule.Id)];

    public void Dispose()
    {
        Host.Dispose();
        _folder.Dispose();
    }

    private static PublishedFile Publish(string name, byte[] bytes) =>
        new(name, 1, bytes.Length, Convert.ToHexStringLower(SHA256.HashData(bytes)));
}
