using System.Diagnostics;
using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using ICSharpCode.SharpZipLib.BZip2;
using Qdf.Chemistry.Formats;

namespace Qdf.Chemistry.Tests.Formats;

/// <summary>
/// The same made-up water and hydrogen chloride in every format, and the means to pack and read them.
/// </summary>
internal static class Samples
{
    public const string WaterAtoms = "O 0.0 0.0 0.125\nH 0.0 0.75 -0.5\nH 0.0 -0.75 -0.5\n";
    public const string WaterXyz = "3\nid=water energy=-1.5\n" + WaterAtoms;
    public const string AcidXyz = "2\nid=acid energy=-2.25\nCl 0.001 0.0 0.25\nH 0.0 0.0 1.5\n";
    public const string Xyz = WaterXyz + AcidXyz;
    public const string AcidText = "acid\nCl 0.001 0.0 0.25\nH 0.0 0.0 1.5\n-2.25\n";
    public const string Text = "water\n" + WaterAtoms + "-1.5\n\n" + AcidText;
    public const string Qm9 =
        "3\ngdb 900001\t1.\t2.\t3.\t1.5\t6.5\t-0.25\t0.125\t0.375\t19.5\t2.5*^-2\t"
        + "-76.5\t-76.25\t-76.125\t-76.75\t6.25\t\n"
        + "O\t0.\t0.\t1.25*^-1\t-0.5\nH\t0.\t0.75\t-0.5\t0.25\nH\t0.\t-0.75\t-0.5\t0.25\n"
        + "1600.5\t3700.5\t3800.5\t3900.5\nO\tO\t\nInChI=1S/H2O/h1H2\tInChI=1S/H2O/h1H2\n";

    public const string WaterSdf = """
        water
          Program 01012600003D

          3  2  0  0  0  0  0  0  0  0999 V2000
            0.0000    0.0000    0.1250 O   0  0
            0.0000    0.7500   -0.5000 H   0  0
            0.0000   -0.7500   -0.5000 H   0  0
          1  2  1  0
          1  3  1  0
        M  END
        > <energy>
        -1.5

        $$$$

        """;

    public const string AcidSdf = """
        acid
          Program 01012600003D

          0  0  0     0  0            999 V3000
        M  V30 BEGIN CTAB
        M  V30 COUNTS 2 1 0 0 0
        M  V30 BEGIN ATOM
        M  V30 1 Cl 0.001 0.0 0.25 0
        M  V30 2 H 0.0 0.0 1.-
        M  V30 5 0
        M  V30 END ATOM
        M  V30 BEGIN BOND
        M  V30 1 1 1 2
        M  V30 END BOND
        M  V30 END CTAB
        M  END
        >  <energy>  (2)
        -2.25

        $$$$

        """;

    public const string Sdf = WaterSdf + AcidSdf;

    public static readonly QdfAtom[] Water = [new(8, 0, 0, 0.125), new(1, 0, 0.75, -0.5), new(1, 0, -0.75, -0.5)];
    public static readonly QdfAtom[] Acid = [new(17, 0.001, 0, 0.25), new(1, 0, 0, 1.5)];

    public static string Named(string name) =>
        Path.GetExtension(name) switch
        {
            ".xyz" => Xyz,
            ".sdf" => Sdf,
            _ => Text,
        };

    public static string Edit(this string text, string from, string to)
    {
        Assert.Contains(from, text, StringComparison.Ordinal);
        return text.Replace(from, to, StringComparison.Ordinal);
    }

    public static byte[] Bytes(this string text) => Encoding.UTF8.GetBytes(text);

    public static ReadResult Read(string name, string text, ReadOptions? options = null) =>
        Read(name, text.Bytes(), options);

    public static ReadResult Read(string name, byte[] bytes, ReadOptions? options = null)
    {
        var reporter = new RecordingReporter();
        var context = new ReadContext(options ?? new(), reporter, default);
        return new([.. FileWalker.Read(name, new MemoryStream(bytes), context)], reporter);
    }

    public static ReadResult ReadPath(string path, ReadOptions? options = null)
    {
        var reporter = new RecordingReporter();
        return new([.. MoleculeFiles.Read(path, options ?? new(), reporter, default)], reporter);
    }

    public static ReadResult Import(IEnumerable<QdfMolecule> molecules, ImportOptions options)
    {
        var reporter = new RecordingReporter();
        var import = new DatasetImport(options, reporter);
        List<QdfMolecule> imported = [.. molecules.Select(import.Apply).OfType<QdfMolecule>()];
        import.Finish();
        return new(imported, reporter);
    }

    public static RecordingReporter Export(string path, IEnumerable<QdfMolecule> molecules)
    {
        var reporter = new RecordingReporter();
        using var writer = DatasetWriter.For(path, null, reporter);
        molecules.ToList().ForEach(writer.Write);
        writer.Commit();
        return reporter;
    }

    /// <summary>Lets a Python that has the module write files into the folder.</summary>
    public static void RunPython(string module, TempFolder folder, string code)
    {
        var start = new ProcessStartInfo(TestEnvironment.Tool($"python3-{module}")!, ["-c", code])
        {
            WorkingDirectory = folder.Path,
        };
        using Process python = Process.Start(start)!;
        python.WaitForExit();
        Assert.Equal(0, python.ExitCode);
    }

    public static byte[] Gzip(byte[] bytes) =>
        Pack(output => new GZipStream(output, CompressionLevel.Optimal), stream => stream.Write(bytes));

    public static byte[] Bzip2(byte[] bytes) =>
        Pack(output => new BZip2OutputStream(output, 1), stream => stream.Write(bytes));

    public static byte[] Tar(params (string Name, byte[] Bytes)[] files) =>
        Pack(
            output => new TarWriter(output),
            tar =>
            {
                foreach ((string name, byte[] bytes) in files)
                {
                    tar.WriteEntry(
                        new UstarTarEntry(TarEntryType.RegularFile, name)
                        {
                            DataStream = new MemoryStream(bytes),
                            ModificationTime = DateTimeOffset.UnixEpoch,
                        }
                    );
                }
            }
        );

    public static byte[] Zip(params (string Name, byte[] Bytes)[] files) =>
        Pack(
            output => new ZipArchive(output, ZipArchiveMode.Create),
            zip =>
            {
                foreach ((string name, byte[] bytes) in files)
                {
                    ZipArchiveEntry entry = zip.CreateEntry(name, CompressionLevel.NoCompression);
                    entry.LastWriteTime = new DateTimeOffset(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
                    using Stream stream = entry.Open();
                    stream.Write(bytes);
                }
            }
        );

    private static byte[] Pack<T>(Func<Stream, T> open, Action<T> fill)
        where T : IDisposable
    {
        var output = new MemoryStream();
        using (T packer = open(output))
        {
            fill(packer);
        }

        return output.ToArray();
    }
}
