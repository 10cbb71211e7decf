using Qdf.Chemistry;

namespace Qdf.Learning.Yaml;

/// <summary>
/// A node of a YAML file and where it stands. Scalars stay text: only the reader knows what type they should have.
/// </summary>
internal abstract record YamlValue(SourceLocation Location)
{
    /// <param name="what">Names this node in the error message.</param>
    public YamlMap AsMap(string what) =>
        this switch
        {
            YamlMap map => map,
            YamlScalar { Text: null } => new YamlMap([], Location),
            _ => throw new QdfException(
                YamlErrors.InvalidYaml,
                $"{what} must be lines of 'Name: value', with a space after the colon.",
                Location
            ),
        };
}

/// <summary>Text is null for an empty value, ~ and null.</summary>
internal sealed record YamlScalar(string? Text, SourceLocation Location) : YamlValue(Location);

internal sealed record YamlList(IReadOnlyList<YamlValue> Items, SourceLocation Location) : YamlValue(Location);

internal sealed record YamlEntry(string Key, YamlValue Value, SourceLocation Location);

/// <summary>Entries in file order. Keys are unique, and match as <see cref="Spelling.Same"/> says.</summary>
internal sealed record YamlMap(IReadOnlyList<YamlEntry> Entries, SourceLocation Location) : YamlValue(Location)
{
    public YamlValue? this[string key] => Entries.FirstOrDefault(entry => Spelling.Same(entry.Key, key))?.Value;
}
