using System.Collections.Immutable;
using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using Qdf.Chemistry;
using Qdf.Learning.Yaml;

namespace Qdf.Learning.Settings;

/// <summary>One property of <see cref="QdfSettings"/>: how to read, check, set and print it.</summary>
internal sealed class SettingDefinition(PropertyInfo property)
{
    public string Name => property.Name;

    public SettingAttribute Rules { get; } = property.GetCustomAttribute<SettingAttribute>()!;

    /// <summary>Without Nullable, and string[] for a list of names.</summary>
    public Type ValueType { get; } =
        property.PropertyType == typeof(IReadOnlyList<string>)
            ? typeof(string[])
            : Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;

    public bool IsOptional { get; } =
        new NullabilityInfoContext().Create(property).ReadState == NullabilityState.Nullable;

    /// <summary>The valid values, in words that follow "must be".</summary>
    public string Expected =>
        ValueType switch
        {
            { IsEnum: true } => $"one of {string.Join(", ", Choices)}",
            _ when ValueType == typeof(int) => $"a whole number from {Format(Rules.Min)} to {Format(Rules.Max)}",
            _ when ValueType == typeof(double) => $"a number from {Format(Rules.Min)} to {Format(Rules.Max)}",
            _ when ValueType == typeof(bool) => "true or false",
            _ when ValueType == typeof(TimeSpan) => "a time such as 01:30:00, 90m or 1.5h",
            _ when ValueType == typeof(string[]) => "a name or a list of different names",
            _ => $"as follows: {Rules.Description.TrimEnd('.')}",
        };

    /// <summary>
    /// A value as text for messages and tables, the same in every culture. Equal values give equal text.
    /// </summary>
    public static string Format(object? value) =>
        value switch
        {
            null => "unset",
            bool flag => flag ? "true" : "false",
            IEnumerable<string> names => string.Join(", ", names),
            _ => System.Convert.ToString(value, CultureInfo.InvariantCulture)!,
        };

    public bool AppliesTo(QdfSettings settings) => Presets.Using(this).Contains(Variant.Of(settings));

    /// <summary>Ends a warning about a value that no preset in use reads.</summary>
    public string WhereItApplies() =>
        $"It is a setting of {string.Join(", ", Presets.Using(this).DistinctBy(variant => variant.Preset))}.";

    public object? Get(QdfSettings settings) => property.GetValue(settings);

    public bool Differs(QdfSettings a, QdfSettings b) =>
        !Format(Get(a)).Equals(Format(Get(b)), StringComparison.OrdinalIgnoreCase);

    /// <param name="value">A result of <see cref="Convert"/> or <see cref="Get"/>.</param>
    public QdfSettings With(QdfSettings settings, object? value)
    {
        QdfSettings copy = settings with { };
        property.SetValue(copy, value);
        return copy;
    }

    /// <summary>Turns text, a YAML node or a typed value into a checked value of this setting.</summary>
    public object? Convert(object? value, SourceLocation? location = null)
    {
        object? plain = value switch
        {
            YamlScalar scalar => scalar.Text,
            YamlList list when list.Items.All(item => item is YamlScalar { Text: not null }) => list
                .Items.Select(item => ((YamlScalar)item).Text!)
                .ToArray(),
            _ => value,
        };
        if (plain is null && IsOptional)
        {
            return null;
        }

        object? converted = plain switch
        {
            null or YamlValue => null,
            IEnumerable<string> names => ValueType == typeof(string[]) ? Names([.. names]) : null,
            _ => Parse(Format(plain).Trim()),
        };
        string given = plain switch
        {
            null => "empty",
            YamlMap => "a map",
            YamlList or IEnumerable<string> => "this list",
            _ => $"'{Format(plain)}'",
        };
        string hint =
            ValueType == typeof(double) && given.Contains(',', StringComparison.Ordinal)
                ? " Write a decimal point, not a comma."
                : "";
        return converted
            ?? throw new QdfException(
                SettingErrors.InvalidSetting,
                $"{Name} cannot be {given}. It must be {Expected}.{hint}",
                location
            );
    }

    private static ImmutableList<string>? Names(string[] names) =>
        names.Length > 0
        && !names.Any(string.IsNullOrWhiteSpace)
        && names.Distinct(StringComparer.OrdinalIgnoreCase).Count() == names.Length
            ? [.. names]
            : null;

    private IEnumerable<object> Choices =>
        Enum.GetValues(ValueType).Cast<object>().Where(choice => choice is not QdfPreset.TorchScript);

    private object? Parse(string text) =>
        ValueType switch
        {
            { IsEnum: true } => Choices.FirstOrDefault(choice =>
                Format(choice).Equals(text, StringComparison.OrdinalIgnoreCase)
            ),
            _ when ValueType == typeof(int) => Number(text) is { } number && double.IsInteger(number)
                ? (int)number
                : null,
            _ when ValueType == typeof(double) => Number(text),
            _ when ValueType == typeof(bool) => bool.TryParse(text, out bool flag) ? flag : null,
            _ when ValueType == typeof(TimeSpan) => Durations.Parse(text),
            _ when ValueType == typeof(string[]) => Names([text]),
            _ => Rules.Pattern is null || Regex.IsMatch(text, Rules.Pattern, RegexOptions.CultureInvariant)
                ? text
                : null,
        };

    private double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && double.IsFinite(number)
        && number >= Rules.Min
        && number <= Rules.Max
            ? number
            : null;
}
