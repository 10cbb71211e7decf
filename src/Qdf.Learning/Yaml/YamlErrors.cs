namespace Qdf.Learning.Yaml;

internal static class YamlErrors
{
    /// <summary>A configuration file does not exist or cannot be opened.</summary>
    public const string ConfigNotFound = "ConfigNotFound";

    /// <summary>A file is not YAML, or does not have the expected shape.</summary>
    public const string InvalidYaml = "InvalidYaml";

    /// <summary>A YAML file is too large, too deeply nested, or expands too far through aliases.</summary>
    public const string YamlLimitExceeded = "YamlLimitExceeded";
}
