using System.Text.Json;
using Qdf.Chemistry;

namespace Qdf.Learning.Storage;

/// <summary>A small record in a JSON file whose member "version" says how to read the rest.</summary>
internal static class VersionedJson
{
    private const int MaxBytes = 100_000_000;

    private static readonly JsonSerializerOptions Readable = new(StoredFile.Json)
    {
        WriteIndented = true,
        NewLine = "\n",
    };

    /// <summary>Reads any version up to <paramref name="newest"/>.</summary>
    /// <param name="damage">Says what the file fails to be, and what to do.</param>
    public static T Read<T>(string path, int newest, string damage) => StoredFile.Read(path, stream =>
        {
            try
            {
                using var reader = new StreamReader(
                    stream.Length <= MaxBytes ? stream : throw new JsonException("It is too large.")
                );
                using JsonDocument document = JsonDocument.Parse(reader.ReadToEnd());
                int version = document.RootElement.GetProperty("version").GetInt32();
                return version <= newest
                    ? document.Deserialize<T>(Readable)!
                    : throw StorageErrors.Newer(path, version, newest);
            }
            catch (Exception problem)
                when (problem is JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
            {
                throw StorageErrors.Damaged(path, $"{damage} {problem.Message}", problem);
            }
        });

    public static void Write<T>(string path, T record) => AtomicFile.Write(path, stream =>
        {
            JsonSerializer.Serialize(stream, record, Readable);
            stream.WriteByte((byte)'\n');
        });
}
