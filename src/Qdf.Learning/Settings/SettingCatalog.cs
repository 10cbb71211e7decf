using System.Collections.Immutable;
using Qdf.Chemistry;

namespace Qdf.Learning.Settings;

/// <summary>A checked value that the user gave, and where. The location is null for a parameter.</summary>
internal sealed record SettingValue(SettingDefinition Setting, object? Value, SourceLocation? Location);

/// <summary>The settings that <see cref="QdfSettings"/> declares, in its order.</summary>
internal static class SettingCatalog
{
    public static ImmutableArray<SettingDefinition> All { get; } =
    [
        .. typeof(QdfSettings)
            .GetProperties()
            .Where(property => property.IsDefined(typeof(SettingAttribute), inherit: false))
            .OrderBy(property => property.MetadataToken)
            .Select(property => new SettingDefinition(property)),
    ];

    public static IEnumerable<SettingDefinition> For(QdfSettings settings) =>
        All.Where(setting => setting.AppliesTo(settings));

    public static SettingDefinition Get(string name, SourceLocation? location = null) =>
        All.FirstOrDefault(setting => Spelling.Same(setting.Name, name))
        ?? throw new QdfException(
            SettingErrors.UnknownSetting,
            $"'{name}' is not a setting. {Spelling.Suggest(name, All.Select(setting => setting.Name))}",
            location
        );

    /// <summary>Checks a name and its value, which may be text, a YAML node or a typed value.</summary>
    public static SettingValue Value(string name, object? value, SourceLocation? location = null)
    {
        SettingDefinition setting = Get(name, location);
        return new SettingValue(setting, setting.Convert(value, location), location);
    }
}
