using System.Text.Json;
using System.Text.Json.Nodes;
using Qdf.Chemistry;
using Qdf.Learning.Runs;
using Qdf.Learning.Storage;
using Qdf.Learning.Yaml;

namespace Qdf.Learning.Sweeps;

/// <summary>The contents of trial.json.</summary>
/// <param name="Settings">The lines of a configuration file.</param>
internal sealed record TrialRecord(int Version, string[] Settings, DataFingerprint Data, SlurmTask? Slurm = null)
{
    public const int CurrentVersion = 1;

    private static readonly JsonSerializerOptions Readable = new(StoredFile.Json) { WriteIndented = true, NewLine = "\n" };

    public static TrialRecord Read(string path) => StoredFile.Read(path, stream =>
    {
        try
        {
            JsonNode? record = stream.Length <= YamlLoader.MaxBytes ? JsonNode.Parse(stream) : null;
            int version = (int?)record?["version"] ?? throw new JsonException("It has no version, or is too large.");
            return version > CurrentVersion ? throw StorageErrors.Newer(path, version, CurrentVersion) : record.Deserialize<TrialRecord>(Readable)!;
        }
        catch (Exception problem) when (problem is JsonException or InvalidOperationException or ArgumentException)
        {
            throw StorageErrors.Damaged(path, $"it is not a trial record. Delete it, and running the sweep again writes it anew. {problem.Message}", problem);
        }
    });

    public void Write(string path) => AtomicFile.Write(path, stream => JsonSerializer.Serialize(stream, this, Readable));
}
