using System.Globalization;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Qdf.Chemistry;
using Qdf.Learning.Configuration;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Storage;

/// <summary>
/// A safetensors file of ours, model or checkpoint: it names its kind and version, and carries settings and a checksum.
/// </summary>
internal sealed class TensorFile
{
    public const string ModelKind = "qdf-model";
    public const string CheckpointKind = "qdf-checkpoint";
    public const int Version = 2;

    private const string ChecksumKey = "sha256";

    private readonly Dictionary<string, string> _metadata;
    private readonly string _path;

    private TensorFile(
        string path,
        Dictionary<string, string> metadata,
        IReadOnlyDictionary<string, WeightArray> tensors
    ) => (_path, _metadata, Tensors) = (path, metadata, tensors);

    public IReadOnlyDictionary<string, WeightArray> Tensors { get; }

    /// <param name="parts">Each is stored under its name: settings as YAML, and all else as JSON.</param>
    public static void Write(
        Stream stream,
        string kind,
        QdfSettings settings,
        Dictionary<string, object?> parts,
        IReadOnlyDictionary<string, WeightArray> tensors
    )
    {
        SortedDictionary<string, string> metadata = new(
            parts.ToDictionary(part => part.Key, part => TextOf(part.Value)),
            StringComparer.Ordinal
        )
        {
            ["format"] = kind,
            ["version"] = Version.ToString(CultureInfo.InvariantCulture),
            ["release"] = StoredFile.Release,
            ["settings"] = TextOf(settings),
        };
        metadata[ChecksumKey] = Checksum(metadata, tensors);
        Safetensors.Write(stream, metadata, tensors);
    }

    public static TensorFile Read(Stream stream, string path, string kind)
    {
        var (metadata, tensors) = Safetensors.Read(stream, path, metadata => CheckKind(metadata, path, kind));
        return metadata.GetValueOrDefault(ChecksumKey) == Checksum(metadata, tensors)
            ? new TensorFile(path, metadata, tensors)
            : throw StorageErrors.Damaged(path, "its contents do not match their checksum.");
    }

    /// <summary>
    /// Covers the contents, not their layout, so a file that another safetensors library saved again still passes.
    /// </summary>
    public static string Checksum(
        IEnumerable<KeyValuePair<string, string>> metadata,
        IReadOnlyDictionary<string, WeightArray> tensors
    )
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (
            (string key, string value) in metadata
                .Where(entry => entry.Key != ChecksumKey)
                .OrderBy(entry => entry.Key, StringComparer.Ordinal)
        )
        {
            hash.AppendData(Encoding.UTF8.GetBytes($"{key}\0{value}\0"));
        }

        foreach ((string name, WeightArray tensor) in tensors.OrderBy(entry => entry.Key, StringComparer.Ordinal))
        {
            hash.AppendData(Encoding.UTF8.GetBytes($"{name}\0{string.Join(',', tensor.Shape)}\0"));
            hash.AppendData(MemoryMarshal.AsBytes(tensor.Values.AsSpan()));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    /// <summary>The parts and tensors whose names start with the prefix, without it.</summary>
    public TensorFile Within(string prefix)
    {
        Dictionary<string, T> Inner<T>(IEnumerable<KeyValuePair<string, T>> all) =>
            all.Where(entry => entry.Key.StartsWith(prefix, StringComparison.Ordinal))
                .ToDictionary(entry => entry.Key[prefix.Length..], entry => entry.Value);
        return new TensorFile(_path, Inner(_metadata), Inner(Tensors));
    }

    public QdfSettings ReadSettings()
    {
        try
        {
            return SettingsResolver.Resolve(SettingsFile.Parse(Text("settings"), "settings"));
        }
        catch (QdfException problem) when (problem.ErrorId != StorageErrors.DamagedFile)
        {
            // The checksum held, so this is what its writer meant.
            throw new QdfException(
                StorageErrors.UnsupportedFileVersion,
                $"The file was written by release {_metadata.GetValueOrDefault("release")}, "
                    + $"with settings that this one cannot use ({problem.Message}). Update QdfPowerShell.",
                new(_path),
                problem
            );
        }
    }

    public T Required<T>(string part) =>
        Optional<T>(part) ?? throw StorageErrors.Damaged(_path, $"its part '{part}' is empty.");

    public T[] List<T>(string part) =>
        Required<T[]>(part) is var items && items.All(item => item is not null)
            ? items
            : throw StorageErrors.Damaged(_path, $"its part '{part}' has an empty entry.");

    /// <summary>A part that earlier versions lack.</summary>
    public T? Added<T>(string part) => _metadata.ContainsKey(part) ? Optional<T>(part) : default;

    public T? Optional<T>(string part)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(Text(part), StoredFile.Json);
        }
        catch (Exception problem) when (problem is JsonException or InvalidOperationException)
        {
            throw StorageErrors.Damaged(_path, $"its part '{part}' is not valid. {problem.Message}", problem);
        }
    }

    private static string TextOf(object? part) =>
        part is QdfSettings settings ? SettingsFile.ToYaml(settings) : JsonSerializer.Serialize(part, StoredFile.Json);

    private static void CheckKind(IReadOnlyDictionary<string, string> metadata, string path, string expected)
    {
        string? kind = metadata.GetValueOrDefault("format");
        if (kind != expected)
        {
            throw (kind, expected) switch
            {
                (CheckpointKind, _) => new QdfException(
                    StorageErrors.CheckpointNotModel,
                    "This is a training checkpoint, not a model. Give its run folder or the model.safetensors "
                        + "beside it, or continue the run with Start-QdfTraining -Resume.",
                    new(path)
                ),
                (_, ModelKind) when !metadata.ContainsKey(ChecksumKey) => new QdfException(
                    StorageErrors.NotAModel,
                    "This safetensors file has none of a QDF model's metadata: it is another kind of model, "
                        + "or damaged.",
                    new(path)
                ),
                _ => StorageErrors.Damaged(path, $"it does not call itself a {expected}."),
            };
        }

        if (
            !int.TryParse(
                metadata.GetValueOrDefault("version"),
                NumberStyles.None,
                CultureInfo.InvariantCulture,
                out int version
            )
            || version < 1
        )
        {
            throw StorageErrors.Damaged(path, "it has no format version.");
        }

        if (version > Version)
        {
            throw StorageErrors.Newer(path, version, Version);
        }
    }

    private string Text(string part) =>
        _metadata.GetValueOrDefault(part) ?? throw StorageErrors.Damaged(_path, $"its part '{part}' is missing.");
}
