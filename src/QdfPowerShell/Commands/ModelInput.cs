using System.Management.Automation;
using Qdf.Chemistry;
using Qdf.Chemistry.Formats;
using Qdf.Learning.Models;
using Qdf.Learning.Runs;
using Qdf.Learning.Storage;

namespace QdfPowerShell.Commands;

/// <summary>
/// Gets a model out of whatever a cmdlet is given for one: the object, a file, a run folder or a shipped name.
/// </summary>
internal static class ModelInput
{
    /// <summary>The property by which a row of Get-QdfRun names its folder.</summary>
    public const string RunPathProperty = "RunPath";

    /// <summary>The model given, or else the shipped one of that name, whatever files lie around.</summary>
    public static QdfModel Resolve(QdfCmdlet cmdlet, object? model, string shipped) =>
        model is not null ? Resolve(cmdlet, model) : Read(ShippedModels.Find(shipped) ?? throw NotFound(shipped));

    public static QdfModel Resolve(QdfCmdlet cmdlet, object model) =>
        (model is PSObject wrapper ? wrapper.BaseObject : model) switch
        {
            QdfModel given => given,
            FileSystemInfo item => Read(item.FullName),
            PathInfo path => Read(path.ProviderPath),
            string name => Locate(cmdlet, name, literal: false) is [var only]
                ? Read(only)
                : throw Several($"'{name}' matches several files"),
            System.Collections.IList items => items.Count == 1 && items[0] is { } only
                ? Resolve(cmdlet, only)
                : throw Several($"{items.Count} items were given"),
            _ => FromProperties(cmdlet, PSObject.AsPSObject(model)),
        };

    /// <summary>The files and run folders that a path or name stands for, at least one.</summary>
    public static IReadOnlyList<string> Locate(QdfCmdlet cmdlet, string name, bool literal)
    {
        // A folder called qm9 is more often the data set than a run.
        if (
            !literal
            && ShippedModels.Find(name) is { } shipped
            && PathResolver.Literal(cmdlet, name) is var local
            && !File.Exists(local)
            && !File.Exists(new RunFolder(local).ModelPath)
        )
        {
            return [shipped];
        }

        try
        {
            return PathResolver.Existing(cmdlet, name, literal);
        }
        catch (QdfException problem) when (problem.ErrorId != DataErrors.InvalidPath)
        {
            throw NotFound(name);
        }
    }

    public static QdfModel Read(string path, string? orbitalDictionary = null) =>
        Directory.Exists(path)
            ? new RunFolder(path).ReadModel()
            : ShippedModels.Complete(ModelFile.Read(path, orbitalDictionary), path);

    /// <summary>What results call a model: the name that it was given by, or else its preset.</summary>
    public static string NameOf(object given, QdfModel model) =>
        (given is PSObject wrapper ? wrapper.BaseObject : given) switch
        {
            object path and (string or FileSystemInfo) => Path.GetFileName(
                    Path.TrimEndingDirectorySeparator(path.ToString()!)
                )
                .Replace(ModelFile.Extension, "", StringComparison.OrdinalIgnoreCase),
            _ => model.Preset.ToString(),
        };

    public static QdfException Several(string cause) =>
        new(StorageErrors.SeveralModels, $"One model is needed, but {cause}.");

    private static QdfModel FromProperties(QdfCmdlet cmdlet, PSObject given)
    {
        if ((given.Properties[RunPathProperty] ?? given.Properties["FullName"])?.Value?.ToString() is { } path)
        {
            return Read(Locate(cmdlet, path, literal: true)[0]);
        }

        throw new QdfException(
            StorageErrors.NotAModel,
            given.TypeNames.Contains($"Deserialized.{typeof(QdfModel).FullName}")
                ? "This model came from a job or another process, and so has no weights. "
                    + "Save it there with Export-QdfModel or -RunPath, and give the path."
                : "A model, a model file, a run folder or a shipped name is needed, "
                    + $"not a {given.TypeNames.FirstOrDefault()}."
        );
    }

    private static QdfException NotFound(string name) =>
        new(
            StorageErrors.ModelNotFound,
            $"There is no model file, run folder or shipped model '{name}'. Shipped models: "
                + $"{string.Join(", ", ShippedModels.Names.DefaultIfEmpty("none"))}."
        );
}
