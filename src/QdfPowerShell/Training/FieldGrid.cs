using Qdf.Chemistry;
using Qdf.Learning.Runs;
using Qdf.Learning.Settings;
using QdfPowerShell.Fields;

namespace QdfPowerShell.Training;

/// <summary>The grid that piped fields ask for. One model has one grid, so they must agree.</summary>
internal sealed class FieldGrid
{
    private QdfField? _first;

    /// <summary>What the user gave New-QdfField, as settings.</summary>
    public IReadOnlyList<SettingValue> Settings =>
        _first is null ? [] : [.. Given(_first).Select(given => SettingCatalog.Value(given.Name, given.Value))];

    /// <summary>Whether any field lies on a box or on a model's points, which training has no use for.</summary>
    public bool HasOwnPoints { get; private set; }

    public void Add(QdfField field)
    {
        HasOwnPoints |= field.Box is not null || field.Model is not null;
        _first ??= field;
        if (Effective(field) != Effective(_first))
        {
            throw new QdfException(
                RunErrors.MixedGrids,
                $"The field of '{field.Id}' has {Describe(field)}, but that of '{_first.Id}' has "
                    + $"{Describe(_first)}. Make all fields with the same New-QdfField parameters.",
                field.Molecule.Source
            );
        }
    }

    private static (double?, double?, string?) Effective(QdfField field) =>
        (field.Radius, field.Interval, field.BasisSet?.ToUpperInvariant());

    private static IEnumerable<(string Name, object? Value)> Given(QdfField field) =>
        new (string, object? Value)[]
        {
            (nameof(QdfSettings.Radius), field.Radius),
            (nameof(QdfSettings.Interval), field.Interval),
            (nameof(QdfSettings.BasisSet), field.BasisSet),
        }.Where(given => given.Value is not null);

    private static string Describe(QdfField field) =>
        string.Join(
            ", ",
            Given(field)
                .Select(given => $"{given.Name} {SettingDefinition.Format(given.Value)}")
                .DefaultIfEmpty("the default grid")
        );
}
