using System.Globalization;
using Qdf.Chemistry;
using Qdf.Learning.Settings;
using Qdf.Learning.Yaml;

namespace Qdf.Learning.Sweeps;

/// <summary>
/// A map of a sweep file with fixed keys, and typed access to its values. An empty value counts as left out.
/// </summary>
internal sealed class SweepSection
{
    private readonly string _name;

    public SweepSection(YamlValue node, string name, params string[] keys)
    {
        (Map, _name) = (node.AsMap(name), name);
        if (Map.Entries.FirstOrDefault(entry => !keys.Any(key => Spelling.Same(key, entry.Key))) is { } unknown)
        {
            string advice = SettingCatalog.All.Any(setting => Spelling.Same(setting.Name, unknown.Key))
                ? $"It is a training setting, which goes under Settings. The keys here are {string.Join(", ", keys)}."
                : Spelling.Suggest(unknown.Key, keys);
            throw Invalid($"{name} has no key '{unknown.Key}'. {advice}", unknown.Value);
        }
    }

    public YamlMap Map { get; }

    public YamlValue? this[string key] => Map[key] is YamlScalar { Text: null } ? null : Map[key];

    public static QdfException Invalid(string cause, YamlValue at) => new(SweepErrors.InvalidSweep, cause, at.Location);

    public QdfException Missing(string key, string example) =>
        Invalid($"{_name} needs {key}, as in '{key}: {example}'.", Map);

    public T? Value<T>(string key, string expected, Func<string, T?> parse) =>
        this[key] switch
        {
            null => default,
            YamlScalar { Text: { } text } scalar => parse(text)
                ?? throw Invalid($"{key} cannot be '{text}'. It must be {expected}.", scalar),
            var other => throw Invalid($"{key} must be {expected}.", other),
        };

    public string? Text(string key) => Value(key, "one piece of text", text => IsText(text) ? text : null);

    public string[]? Texts(string key) =>
        this[key] switch
        {
            null => null,
            YamlList { Items.Count: > 0 } list when list.Items.All(item => IsText((item as YamlScalar)?.Text)) =>
            [
                .. list.Items.Select(item => ((YamlScalar)item).Text!),
            ],
            _ => Value<string[]>(key, "text, or a list of texts", text => IsText(text) ? [text] : null),
        };

    public int? Number(string key, int min, int max = int.MaxValue) =>
        Value<int?>(key, $"a whole number from {min} to {max}", text =>
            int.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out int number)
            && number >= min
            && number <= max
                ? number
                : null
        );

    public bool Flag(string key) =>
        Value<bool?>(key, "true or false", text => bool.TryParse(text, out bool flag) ? flag : null) ?? false;

    public T? Choice<T>(string key)
        where T : struct, Enum =>
        Value(key, string.Join(" or ", Enum.GetNames<T>()), text =>
            Enum.GetValues<T>().Cast<T?>().FirstOrDefault(choice => Spelling.Same($"{choice}", text))
        );

    private static bool IsText(string? text) =>
        !string.IsNullOrWhiteSpace(text) && !text.Contains('\0', StringComparison.Ordinal);
}
