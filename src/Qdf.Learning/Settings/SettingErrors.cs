namespace Qdf.Learning.Settings;

internal static class SettingErrors
{
    /// <summary>A configuration file was written for a later release.</summary>
    public const string UnsupportedConfigVersion = "UnsupportedConfigVersion";

    /// <summary>A key names no setting.</summary>
    public const string UnknownSetting = "UnknownSetting";

    /// <summary>A value has the wrong type or lies outside its range.</summary>
    public const string InvalidSetting = "InvalidSetting";

    /// <summary>Settings contradict each other or the initial model.</summary>
    public const string ConflictingSettings = "ConflictingSettings";
}
