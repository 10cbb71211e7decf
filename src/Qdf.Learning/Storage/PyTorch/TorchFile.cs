using System.Buffers.Binary;
using System.IO.Compression;
using System.Runtime.InteropServices;
using ICSharpCode.SharpZipLib.Checksum;
using Qdf.Chemistry;
using Qdf.Learning.Models;

namespace Qdf.Learning.Storage.PyTorch;

/// <summary>
/// Reads a state dict that torch.save wrote, in the legacy format or the zip format of PyTorch 1.6 and later.
/// </summary>
internal static class TorchFile
{
    public const int MaxBytes = 512 << 20;

    /// <summary>PyTorch does not compress, and weights hardly shrink when a user does.</summary>
    private const int MaxExpansion = 20;

    private static ReadOnlySpan<byte> LegacyMagic =>
        [0x8a, 0x0a, 0x6c, 0xfc, 0x9c, 0x46, 0xf9, 0x20, 0x6a, 0xa8, 0x50, 0x19];

    private static ReadOnlySpan<byte> ZipMagic => "PK\x03\x04"u8;

    public static bool Recognizes(ReadOnlySpan<byte> start) =>
        start.StartsWith(ZipMagic) || (start is [0x80, ..] && start.IndexOf(LegacyMagic) > 0);

    public static Dictionary<string, WeightArray> Read(Stream stream, string path)
    {
        byte[] bytes = ReadAll(stream, path);
        Dictionary<string, float[]> storages = [];
        object? root = bytes.AsSpan().StartsWith(ZipMagic)
            ? ReadZip(bytes, path, storages)
            : ReadLegacy(bytes, path, storages);
        if (
            root is not Dictionary<string, object?> entries
            || entries.Count == 0
            || !entries.Values.All(value => value is PickledTensor)
        )
        {
            throw new QdfException(
                StorageErrors.NotAModel,
                "This PyTorch file is not a state dict. Save the weights alone, "
                    + "with torch.save(model.state_dict(), path).",
                new(path)
            );
        }

        // Views could otherwise repeat a small storage into any amount of memory.
        if (
            entries.Sum(entry => (long)Safetensors.CountValues(path, entry.Key, ((PickledTensor)entry.Value!).Shape))
            > storages.Values.Sum(storage => storage.LongLength)
        )
        {
            throw StorageErrors.Damaged(path, "its tensors have more values than it stores.");
        }

        return entries.ToDictionary(
            entry => entry.Key,
            entry => Gather(path, entry.Key, (PickledTensor)entry.Value!, storages)
        );
    }

    public static byte[] ReadAll(Stream stream, string path)
    {
        byte[] bytes = stream.Length <= MaxBytes ? new byte[stream.Length] : throw TooLarge(path);
        stream.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>
    /// Five pickles (magic number, version, system, the object, its storages' keys), then each storage after its
    /// length.
    /// </summary>
    private static object? ReadLegacy(byte[] bytes, string path, Dictionary<string, float[]> storages)
    {
        var reader = new PickleReader(bytes, path);
        object?[] pickles = [.. Enumerable.Range(0, 5).Select(_ => reader.Read())];
        if (pickles is not [_, 1001L, _, var root, List<object?> keys] || !keys.All(key => key is string))
        {
            throw StorageErrors.Damaged(path, "it does not have the parts of a PyTorch file.");
        }

        foreach (string key in keys.Cast<string>())
        {
            long count = Math.Clamp(BinaryPrimitives.ReadInt64LittleEndian(reader.Take(sizeof(long))), -1, MaxBytes);
            storages[key] = MemoryMarshal.Cast<byte, float>(reader.Take(sizeof(float) * count)).ToArray();
        }

        return reader.Position == bytes.Length
            ? root
            : throw StorageErrors.Damaged(path, "bytes follow its last tensor.");
    }

    /// <summary>One folder that holds data.pkl, and each storage as data/key.</summary>
    private static object? ReadZip(byte[] bytes, string path, Dictionary<string, float[]> storages)
    {
        try
        {
            using var archive = new ZipArchive(new MemoryStream(bytes));
            if (archive.Entries.Any(entry => entry.Name == "constants.pkl"))
            {
                throw new QdfException(
                    StorageErrors.NotAModel,
                    "This is a TorchScript file, which is code. If you trust it, use Import-QdfModel -TorchScript.",
                    new(path)
                );
            }

            ZipArchiveEntry pickle = archive.Entries.FirstOrDefault(entry => entry.Name == "data.pkl")
                ?? throw new QdfException(
                    StorageErrors.NotAModel,
                    "This zip archive is not a PyTorch file. If it holds a model, unpack it first.",
                    new(path)
                );
            if (
                archive.Entries.Sum(entry => Math.Abs((double)entry.Length))
                > Math.Min(MaxBytes, (double)MaxExpansion * bytes.Length)
            )
            {
                throw TooLarge(path);
            }

            string folder = pickle.FullName[..^pickle.Name.Length];
            if (
                archive.GetEntry(folder + "byteorder") is { } order
                && !Unpack(order).AsSpan().SequenceEqual("little"u8)
            )
            {
                throw new QdfException(
                    StorageErrors.UnsupportedPickle,
                    "The weights were saved on a big-endian machine.",
                    new(path)
                );
            }

            foreach (
                ZipArchiveEntry entry in archive.Entries.Where(entry => entry.FullName == $"{folder}data/{entry.Name}")
            )
            {
                storages[entry.Name] = MemoryMarshal.Cast<byte, float>(Unpack(entry)).ToArray();
            }

            return new PickleReader(Unpack(pickle), path).Read();
        }
        catch (Exception problem)
            when (problem
                    is InvalidDataException
                        or IOException
                        or ArgumentException
                        or NotSupportedException
                        or OverflowException
            )
        {
            throw StorageErrors.Damaged(path, $"it is not a whole zip archive. {problem.Message}", problem);
        }
    }

    private static byte[] Unpack(ZipArchiveEntry entry)
    {
        using Stream stream = entry.Open();
        byte[] bytes = new byte[entry.Length];
        stream.ReadExactly(bytes);
        var crc = new Crc32();
        crc.Update(bytes);

        // PyTorch can be told to leave the checksum at zero.
        return entry.Crc32 == 0 || entry.Crc32 == crc.Value
            ? bytes
            : throw new InvalidDataException($"'{entry.FullName}' does not match its checksum.");
    }

    private static WeightArray Gather(
        string path,
        string name,
        PickledTensor tensor,
        Dictionary<string, float[]> storages
    )
    {
        float[] values = new float[Safetensors.CountValues(path, name, tensor.Shape)];
        double last = tensor.Offset + tensor.Shape.Zip(tensor.Strides, (size, stride) => (size - 1.0) * stride).Sum();
        if (
            !storages.TryGetValue(tensor.Storage, out float[]? storage) || (values.Length > 0 && last >= storage.Length)
        )
        {
            throw StorageErrors.Damaged(path, $"the tensor '{name}' lies outside its storage.");
        }

        for (int index = 0; index < values.Length; index++)
        {
            (long source, long rest) = (tensor.Offset, index);
            for (int axis = tensor.Shape.Length - 1; axis >= 0; axis--)
            {
                (rest, long position) = Math.DivRem(rest, tensor.Shape[axis]);
                source += position * tensor.Strides[axis];
            }

            values[index] = storage[source];
        }

        return new WeightArray(tensor.Shape, values);
    }

    private static QdfException TooLarge(string path) =>
        new(
            StorageErrors.ModelTooLarge,
            $"A PyTorch file may have at most {MaxBytes >> 20} MB, "
                + $"and unpack to at most that and {MaxExpansion} times its size.",
            new(path)
        );
}
