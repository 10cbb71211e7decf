using System.Reflection;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Qdf.Chemistry;

namespace Qdf.Learning.Storage;

/// <summary>What the readers and writers of stored files share.</summary>
internal static class StoredFile
{
    public static string Release { get; } =
        typeof(StoredFile).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    /// <summary>
    /// Strict about missing and null members. Doubles round-trip exactly, NaN and infinities included.
    /// </summary>
    public static JsonSerializerOptions Json { get; } =
        new()
        {
            PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
            NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            Converters = { new JsonStringEnumConverter(allowIntegerValues: false) },
            TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { LeaveOutComputedProperties } },
        };

    /// <summary>Turns I/O faults into our errors.</summary>
    public static T Read<T>(string path, Func<Stream, T> read)
    {
        try
        {
            using FileStream stream = HeldFiles.OpenRead(path);
            return stream.CanSeek ? read(stream) : throw new IOException("It is not a regular file.");
        }
        catch (Exception problem) when (problem is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new QdfException(StorageErrors.ModelNotFound, "The file does not exist.", new(path), problem);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new QdfException(
                StorageErrors.UnreadableFile,
                $"The file cannot be read: {problem.Message}",
                new(path),
                problem
            );
        }
    }

    private static void LeaveOutComputedProperties(JsonTypeInfo type)
    {
        foreach (
            JsonPropertyInfo computed in type.Properties.Where(property =>
                property.Set is null && property.AssociatedParameter is null
            )
        )
        {
            computed.ShouldSerialize = (_, _) => false;
        }
    }
}
