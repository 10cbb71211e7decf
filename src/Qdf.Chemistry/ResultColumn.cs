namespace Qdf.Chemistry;

/// <summary>One value of a result: a number with its unit, a text, or neither where it is missing.</summary>
internal readonly record struct ResultColumn(string Name, double? Number, string? Unit, string? Text)
{
    public static ResultColumn Of(string name, double? number, string? unit = null) => new(name, number, unit, null);

    public static ResultColumn Of(string name, string? text) => new(name, null, null, text);

    /// <summary>As True or False.</summary>
    public static ResultColumn Of(string name, bool truth) => Of(name, truth.ToString());

    /// <summary>The names of the flags that are set, or None.</summary>
    public static ResultColumn Flags(Enum flags) => Of(nameof(Flags), flags.ToString());

    public static ResultColumn BondsChanged(bool changed) => Of(nameof(BondsChanged), changed);
}
