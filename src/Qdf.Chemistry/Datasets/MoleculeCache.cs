using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace Qdf.Chemistry.Datasets;

/// <summary>
/// The molecules of one archive, exactly as parsed. A file is a header that names the version and the archive's hash,
/// tagged records, and the SHA-256 of all that.
/// </summary>
internal static class MoleculeCache
{
    private const int Version = 2;

    private static readonly QdfMolecule Plain = new("", []);

    /// <summary>
    /// <paramref name="warnings"/> is read after <paramref name="molecules"/>, whose enumeration may fill it.
    /// </summary>
    public static void Write(
        Stream target,
        IEnumerable<QdfMolecule> molecules,
        IEnumerable<string> warnings,
        string archive,
        string archiveHash
    )
    {
        using var writer = new BinaryWriter(target, Encoding.UTF8, leaveOpen: true);
        writer.Write(Header(archiveHash));
        (string Name, string? Unit)[] labels = [];
        foreach (var molecule in molecules)
        {
            var own = molecule.Properties.Keys.Select(name => (name, molecule.Units.GetValueOrDefault(name)));
            if (!own.SequenceEqual(labels))
            {
                labels = [.. own];
                WriteLabels(writer, labels);
            }

            CacheExtras.Write(writer, molecule);
            WriteMolecule(writer, molecule, archive);
        }

        foreach (string warning in warnings)
        {
            writer.Write((byte)CacheTag.Warning);
            writer.Write(warning);
        }

        writer.Write((byte)CacheTag.End);
        writer.Write(Checksum(target, target.Length));
    }

    /// <summary>
    /// The cache, or null if it is missing, unreadable, damaged, of a later version or of another archive.
    /// </summary>
    public static Stream? TryOpen(string path, string archiveHash)
    {
        FileStream? file = null;
        try
        {
            file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, 1 << 16);
            if (HasHeader(file, archiveHash) && Continues(file, Checksum(file, file.Length - SHA256.HashSizeInBytes)))
            {
                return file;
            }
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            // The archive is still there, so no fault of the cache is the user's concern.
        }

        file?.Dispose();
        return null;
    }

    /// <summary>Reads what <see cref="Write"/> wrote or <see cref="TryOpen"/> checked.</summary>
    public static IEnumerable<QdfMolecule> Read(Stream source, string archive, IReporter reporter)
    {
        source.Position = Header(new string('0', 2 * SHA256.HashSizeInBytes)).Length;
        using var reader = new BinaryReader(source, Encoding.UTF8, leaveOpen: true);
        string[] names = [];
        var units = LabelDictionary.NoUnits;
        QdfMolecule extras = Plain;
        for (CacheTag tag; (tag = (CacheTag)reader.ReadByte()) != CacheTag.End; )
        {
            switch (tag)
            {
                case CacheTag.Labels:
                    (names, units) = ReadLabels(reader);
                    break;
                case CacheTag.Molecule:
                    yield return ReadMolecule(reader, extras, names, units, archive);
                    extras = Plain;
                    break;
                case CacheTag.Warning:
                    reporter.Warn(reader.ReadString());
                    break;
                default:
                    extras = CacheExtras.Read(reader, tag, extras);
                    break;
            }
        }
    }

    private static byte[] Header(string archiveHash, int version = Version) =>
        Encoding.ASCII.GetBytes($"QDF molecules {version} {archiveHash}\n");

    private static bool HasHeader(Stream stream, string archiveHash) =>
        Enumerable
            .Range(1, Version)
            .Any(version =>
            {
                stream.Position = 0;
                return Continues(stream, Header(archiveHash, version));
            });

    private static bool Continues(Stream stream, byte[] expected)
    {
        byte[] actual = new byte[expected.Length];
        stream.ReadExactly(actual);
        return actual.AsSpan().SequenceEqual(expected);
    }

    private static byte[] Checksum(Stream stream, long length)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        byte[] buffer = new byte[1 << 16];
        for (stream.Position = 0; stream.Position < length; )
        {
            var block = buffer.AsSpan(0, (int)Math.Min(buffer.Length, length - stream.Position));
            stream.ReadExactly(block);
            hash.AppendData(block);
        }

        return hash.GetHashAndReset();
    }

    private static void WriteLabels(BinaryWriter writer, (string Name, string? Unit)[] labels)
    {
        writer.Write((byte)CacheTag.Labels);
        writer.Write7BitEncodedInt(labels.Length);
        foreach (var (name, unit) in labels)
        {
            writer.Write(name);
            writer.Write(unit ?? "");
        }
    }

    private static (string[] Names, LabelDictionary<string> Units) ReadLabels(BinaryReader reader)
    {
        string[] names = new string[reader.Read7BitEncodedInt()];
        var units = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        for (int i = 0; i < names.Length; i++)
        {
            names[i] = reader.ReadString();
            if (reader.ReadString() is { Length: > 0 } unit)
            {
                units[names[i]] = unit;
            }
        }

        return (names, new(units));
    }

    private static void WriteMolecule(BinaryWriter writer, QdfMolecule molecule, string archive)
    {
        writer.Write((byte)CacheTag.Molecule);
        writer.Write(molecule.Id);
        writer.Write7BitEncodedInt(molecule.AtomCount);
        foreach (var atom in molecule.Atoms)
        {
            writer.Write((byte)atom.AtomicNumber);
            writer.Write(atom.X);
            writer.Write(atom.Y);
            writer.Write(atom.Z);
        }

        foreach (double value in molecule.Properties.Values)
        {
            writer.Write(value);
        }

        writer.Write7BitEncodedInt(molecule.Charge);
        writer.Write((sbyte)((int?)molecule.Split ?? -1));

        // Only the part inside the archive is kept, since the archive may move.
        writer.Write(
            molecule.Source?.Path is { } path && path.StartsWith(archive, StringComparison.Ordinal)
                ? path[archive.Length..]
                : ""
        );
        writer.Write7BitEncodedInt64(molecule.Source?.Line ?? 0);
    }

    private static QdfMolecule ReadMolecule(
        BinaryReader reader,
        QdfMolecule extras,
        string[] names,
        LabelDictionary<string> units,
        string archive
    )
    {
        string id = reader.ReadString();
        var atoms = new QdfAtom[reader.Read7BitEncodedInt()];
        for (int i = 0; i < atoms.Length; i++)
        {
            atoms[i] = new(reader.ReadByte(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());
        }

        var properties = new Dictionary<string, double>(names.Length, StringComparer.OrdinalIgnoreCase);
        foreach (string name in names)
        {
            properties[name] = reader.ReadDouble();
        }

        return extras with
        {
            Id = id,
            Atoms = ImmutableCollectionsMarshal.AsImmutableArray(atoms),
            Properties = new LabelDictionary<double>(properties),
            Units = units,
            Charge = reader.Read7BitEncodedInt(),
            Split = reader.ReadSByte() is >= 0 and var split ? (DataSplit)split : null,
            Source = new(
                archive + reader.ReadString(),
                reader.Read7BitEncodedInt64() is > 0 and long line ? line : null
            ),
        };
    }
}
