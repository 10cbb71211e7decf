using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text.Json;
using Qdf.Chemistry;
using Qdf.Learning.Models;

namespace Qdf.Learning.Storage;

/// <summary>
/// The safetensors layout for float32: the header's length, a JSON header, then the values with no gap.
/// </summary>
internal static class Safetensors
{
    /// <summary>The format's own limit.</summary>
    public const int MaxHeaderBytes = 100_000_000;

    public const int MaxTensorValues = 1 << 28;
    public const int MaxRank = 8;

    private const string MetadataKey = "__metadata__";

    /// <summary>Whether a file's first bytes are those of this format.</summary>
    public static bool Recognizes(ReadOnlySpan<byte> start) => start is [_, _, _, _, _, _, _, _, (byte)'{', ..];

    public static void Write(
        Stream stream,
        IReadOnlyDictionary<string, string> metadata,
        IReadOnlyDictionary<string, WeightArray> tensors
    )
    {
        var ordered = tensors.OrderBy(tensor => tensor.Key, StringComparer.Ordinal).ToList();
        OrderedDictionary<string, object> entries = new() { [MetadataKey] = metadata };
        long offset = 0;
        foreach ((string name, WeightArray tensor) in ordered)
        {
            long[] range = [offset, offset += sizeof(float) * tensor.Values.LongLength];
            entries[name] = new
            {
                dtype = "F32",
                shape = tensor.Shape,
                data_offsets = range,
            };
        }

        byte[] header = JsonSerializer.SerializeToUtf8Bytes(entries, StoredFile.Json);
        byte[] padding = [.. Enumerable.Repeat((byte)' ', -header.Length & 7)];
        if (header.Length + padding.Length > MaxHeaderBytes)
        {
            throw new QdfException(
                StorageErrors.ModelTooLarge,
                $"The settings and history take more than the {MaxHeaderBytes} bytes that a file's header may have."
            );
        }

        Span<byte> length = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(length, header.Length + padding.Length);
        stream.Write(length);
        stream.Write(header);
        stream.Write(padding);
        ordered.ForEach(tensor => stream.Write(MemoryMarshal.AsBytes(tensor.Value.Values.AsSpan())));
    }

    /// <param name="accept">Sees the metadata before any tensor is looked at, and throws to refuse the file.</param>
    public static (Dictionary<string, string> Metadata, Dictionary<string, WeightArray> Tensors) Read(
        Stream stream,
        string path,
        Action<IReadOnlyDictionary<string, string>> accept
    )
    {
        Span<byte> start = stackalloc byte[sizeof(long)];
        if (stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) < start.Length)
        {
            throw StorageErrors.CutShort(path);
        }

        ulong length = BinaryPrimitives.ReadUInt64LittleEndian(start);
        if (length > (ulong)Math.Min(MaxHeaderBytes, stream.Length - stream.Position))
        {
            throw StorageErrors.Damaged(
                path,
                $"its header claims {length} bytes, more than the file has or the format allows."
            );
        }

        byte[] bytes = new byte[length];
        stream.ReadExactly(bytes);
        try
        {
            using JsonDocument header = JsonDocument.Parse(
                bytes,
                new JsonDocumentOptions { AllowDuplicateProperties = false }
            );
            Dictionary<string, string> metadata = header.RootElement.TryGetProperty(MetadataKey, out JsonElement given)
                ? given.EnumerateObject().ToDictionary(entry => entry.Name, entry => entry.Value.GetString() ?? "")
                : [];
            accept(metadata);
            return (
                metadata,
                ReadTensors(
                    stream,
                    path,
                    [.. header.RootElement.EnumerateObject().Where(entry => entry.Name != MetadataKey).Select(Describe)]
                )
            );
        }
        catch (Exception problem)
            when (problem is JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            throw StorageErrors.Damaged(path, "its header is not that of a safetensors file.", problem);
        }
    }

    /// <summary>The number of values in a tensor of this shape, if that is within the limits.</summary>
    public static int CountValues(string path, string name, long[] shape)
    {
        if (shape.Length > MaxRank || shape.Any(size => size < 0))
        {
            throw StorageErrors.Damaged(path, $"the tensor '{name}' has an impossible shape.");
        }

        double count = shape.Aggregate(1.0, (product, size) => product * size);
        return count <= MaxTensorValues && shape.All(size => size <= MaxTensorValues)
            ? (int)count
            : throw new QdfException(
                StorageErrors.ModelTooLarge,
                $"The tensor '{name}' claims more than the {MaxTensorValues} values allowed. The file may be damaged.",
                new(path)
            );
    }

    private static Entry Describe(JsonProperty entry)
    {
        long[] Numbers(string key) =>
            [.. entry.Value.GetProperty(key).EnumerateArray().Select(number => number.GetInt64())];
        return entry.Value.GetProperty("dtype").ValueEquals("F32") && Numbers("data_offsets") is [long begin, long end]
            ? new Entry(entry.Name, Numbers("shape"), begin, end)
            : throw new FormatException($"'{entry.Name}' is not a float32 tensor.");
    }

    private static Dictionary<string, WeightArray> ReadTensors(Stream stream, string path, Entry[] entries)
    {
        Dictionary<string, WeightArray> tensors = [];
        (long origin, long size) = (stream.Position, stream.Length);
        foreach (
            (string name, long[] shape, long begin, long end) in entries.OrderBy(entry => (entry.Begin, entry.End))
        )
        {
            int count = CountValues(path, name, shape);
            if (begin != stream.Position - origin || end != begin + ((long)sizeof(float) * count))
            {
                throw StorageErrors.Damaged(path, $"the place of the tensor '{name}' does not fit its shape.");
            }

            // Checked before allocating, so that memory never exceeds the file's size.
            float[] values = end <= size - origin ? new float[count] : throw StorageErrors.CutShort(path);
            stream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            tensors[name] = new WeightArray(shape, values);
        }

        return stream.Position == size ? tensors : throw StorageErrors.Damaged(path, "bytes follow its last tensor.");
    }

    private sealed record Entry(string Name, long[] Shape, long Begin, long End);
}
