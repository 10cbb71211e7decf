namespace Qdf.Learning.Settings;

/// <summary>The meaning, valid range and scope of one property of <see cref="QdfSettings"/>.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class SettingAttribute(string description) : Attribute
{
    public string Description { get; } = description;

    public double Min { get; init; } = double.NegativeInfinity;

    public double Max { get; init; } = double.PositiveInfinity;

    /// <summary>A regular expression that a text value must match.</summary>
    public string? Pattern { get; init; }

    /// <summary>
    /// The version of the settings that brought it. The property's initial value must be what happened before.
    /// </summary>
    public int Since { get; init; } = 1;

    public SettingRole Role { get; init; } = SettingRole.Training;
}

internal enum SettingRole
{
    /// <summary>Defines what the weights mean, so fine-tuning keeps it.</summary>
    Architecture,

    /// <summary>Decides which weights are learned, so a resumed run keeps it.</summary>
    Training,

    /// <summary>Says where and for how long a run executes, and may change when it resumes.</summary>
    Execution,
}
