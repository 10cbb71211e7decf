using System.Text;

namespace Qdf.Learning.Runtime;

/// <summary>
/// Finds Linux libraries that are cut short. Windows and macOS refuse to load those, but Linux maps the missing part,
/// and kills the process that touches it. The module's loader compiles this file too.
/// </summary>
internal static class ElfLibrary
{
    private const uint Magic = 0x464C457F;
    private const uint LoadedSegment = 1;
    private const uint DynamicSegment = 2;

    private enum Tag : long
    {
        End = 0,
        Needed = 1,
        Strings = 5,
        RPath = 15,
        RunPath = 29,
    }

    /// <summary>The file, or one that it needs and has in its own search path, if that is cut short.</summary>
    public static string? FindCut(string file)
    {
        HashSet<string> seen = [];
        for (Queue<string> due = new([file]); due.TryDequeue(out string? next); )
        {
            try
            {
                Array.ForEach(seen.Add(Path.GetFileName(next)) ? Dependencies(next) : [], due.Enqueue);
            }
            catch (EndOfStreamException)
            {
                return next;
            }
            catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
            {
                // The system's loader refuses an unreadable file, and says why.
            }
        }

        return null;
    }

    /// <summary>Whether the file itself is cut short.</summary>
    public static bool IsCut(string file) => FindCut(file) == file;

    private static string[] Dependencies(string file)
    {
        using var reader = new BinaryReader(File.OpenRead(file));
        if (reader.BaseStream.Length < sizeof(uint) || reader.ReadUInt32() != Magic)
        {
            return [];
        }

        Segment[] segments = Segments(reader);
        if (segments.Any(segment => segment.Offset + segment.Size > reader.BaseStream.Length))
        {
            throw new EndOfStreamException();
        }

        ILookup<Tag, long> entries = segments
            .Where(segment => segment.Type == DynamicSegment)
            .SelectMany(segment => DynamicEntries(reader, segment))
            .ToLookup(entry => entry.Tag, entry => entry.Value);
        IEnumerable<string> Texts(Tag tag) =>
            from table in entries[Tag.Strings]
            from segment in segments
            where segment.Type == LoadedSegment && table >= segment.Address && table < segment.Address + segment.Size
            from start in entries[tag]
            select Text(reader, table - segment.Address + segment.Offset + start);

        string[] folders =
        [
            .. Texts(Tag.RPath)
                .Concat(Texts(Tag.RunPath))
                .SelectMany(path => path.Split(':'))
                .Select(folder => folder.Replace("$ORIGIN", Path.GetDirectoryName(file), StringComparison.Ordinal)),
        ];
        return
        [
            .. Texts(Tag.Needed)
                .Select(name => folders.Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists))
                .OfType<string>()
                .Select(Path.GetFullPath),
        ];
    }

    // The positions are those of Elf64_Ehdr and Elf64_Phdr.
    private static Segment[] Segments(BinaryReader reader)
    {
        long table = At(reader, 0x20).ReadInt64();
        int width = At(reader, 0x36).ReadUInt16();
        int count = At(reader, 0x38).ReadUInt16();
        return
        [
            .. from n in Enumerable.Range(0, count)
            let start = table + (n * width)
            select new Segment(
                Type: At(reader, start).ReadUInt32(),
                Offset: At(reader, start + 0x08).ReadInt64(),
                Address: At(reader, start + 0x10).ReadInt64(),
                Size: At(reader, start + 0x20).ReadInt64()
            ),
        ];
    }

    private static IEnumerable<(Tag Tag, long Value)> DynamicEntries(BinaryReader reader, Segment dynamic)
    {
        At(reader, dynamic.Offset);
        while ((Tag)reader.ReadInt64() is var tag and not Tag.End)
        {
            yield return (tag, reader.ReadInt64());
        }
    }

    private static string Text(BinaryReader reader, long position)
    {
        At(reader, position);
        byte[] bytes = [.. Enumerable.InfiniteSequence(0, 1).Select(_ => reader.ReadByte()).TakeWhile(b => b != 0)];
        return Encoding.UTF8.GetString(bytes);
    }

    private static BinaryReader At(BinaryReader reader, long position)
    {
        reader.BaseStream.Position = position >= 0 ? position : throw new EndOfStreamException();
        return reader;
    }

    private readonly record struct Segment(uint Type, long Offset, long Address, long Size);
}
