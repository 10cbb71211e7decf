using Qdf.Chemistry;

namespace Qdf.Learning.Storage;

internal static class StorageErrors
{
    /// <summary>No model file, run folder or shipped model has that name.</summary>
    public const string ModelNotFound = "ModelNotFound";

    /// <summary>A file exists but cannot be read.</summary>
    public const string UnreadableFile = "UnreadableFile";

    /// <summary>A file or object is of some other kind than a model.</summary>
    public const string NotAModel = "NotAModel";

    /// <summary>Several models were given where one is needed.</summary>
    public const string SeveralModels = "SeveralModels";

    /// <summary>A checkpoint was given where a model is needed.</summary>
    public const string CheckpointNotModel = "CheckpointNotModel";

    /// <summary>A model, checkpoint or run record is cut short, changed or inconsistent.</summary>
    public const string DamagedFile = "DamagedFile";

    /// <summary>A file was written by a later release.</summary>
    public const string UnsupportedFileVersion = "UnsupportedFileVersion";

    /// <summary>A file or a tensor in it is larger than the limit.</summary>
    public const string ModelTooLarge = "ModelTooLarge";

    /// <summary>A PyTorch file holds something other than float32 weights.</summary>
    public const string UnsupportedPickle = "UnsupportedPickle";

    /// <summary>The name of the authors' weights file does not give its settings.</summary>
    public const string SettingsNotInFileName = "SettingsNotInFileName";

    /// <summary>The authors' weights have no orbital dictionary beside them.</summary>
    public const string OrbitalDictionaryNotFound = "OrbitalDictionaryNotFound";

    /// <summary>The authors' weights do not fit their file name or their orbital dictionary.</summary>
    public const string WeightsMismatch = "WeightsMismatch";

    public static QdfException Damaged(string path, string cause, Exception? inner = null) =>
        new(DamagedFile, $"The file is damaged: {cause}", new SourceLocation(path), inner);

    public static QdfException CutShort(string path) => Damaged(path, "it is cut short.");

    public static QdfException Newer(string path, int version, int supported) =>
        new(
            UnsupportedFileVersion,
            $"The file has format version {version}, and this release reads up to version {supported}. "
                + "Update QdfPowerShell.",
            new SourceLocation(path)
        );
}
