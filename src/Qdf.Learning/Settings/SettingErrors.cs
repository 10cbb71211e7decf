namespace Qdf.Learning.Settings;

internal static class SettingErrors
{
    /// <summary>A configuration file does not exist or cannot be opened.</summary>
    public const string ConfigNotFound = "ConfigNotFound";

    /// <summary>A file is not YAML, or does not have the expected shape.</summary>
    public const string InvalidYaml = "InvalidYaml";

    /// <summary>A YAML file is too large, too deeply nested, or expands too far through aliases.</summary>
    public const string YamlLimitExceeded = "YamlLimitExceeded";

    /// <summary>A configuration file was written for a later release.</summary>
    public const string UnsupportedConfigVersion = "UnsupportedConfigVersion";

    /// <summary>A key names no setting.</summary>
    public const string UnknownSetting = "UnknownSetting";

    /// <summary>A value has the wrong type or lies outside its range.</summary>
    public const string InvalidSetting = "InvalidSetting";

    /// <summary>Settings contradict each other or the initial model.</summary>
    public const string ConflictingSettings = "ConflictingSettings";
}
