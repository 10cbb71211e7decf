using System.Text.RegularExpressions;
using Qdf.Chemistry;
using Qdf.Chemistry.Formats;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Storage.PyTorch;

/// <summary>
/// What the authors' training script writes into a file's name: model--data_property_unit--6-31G--radius0.75--...
/// </summary>
internal sealed partial class AuthorsFileName
{
    private static readonly Dictionary<string, string> SettingOfPrefix = new()
    {
        ["radius"] = nameof(QdfSettings.Radius),
        ["grid_interval"] = nameof(QdfSettings.Interval),
        ["dim"] = nameof(QdfSettings.Dimension),
        ["layer_functional"] = nameof(QdfSettings.FunctionalLayers),
        ["hidden_HK"] = nameof(QdfSettings.HkDimension),
        ["layer_HK"] = nameof(QdfSettings.HkLayers),
        ["batch_size"] = nameof(QdfSettings.BatchSize),
        ["lr"] = nameof(QdfSettings.LearningRate),
        ["lr_decay"] = nameof(QdfSettings.DecayFactor),
        ["step_size"] = nameof(QdfSettings.DecayEpochs),
        ["iteration"] = nameof(QdfSettings.Epochs),
    };

    private readonly string _dataset;

    public AuthorsFileName(string path)
    {
        var location = new SourceLocation(path);
        string[] parts = Extension().Replace(Path.GetFileName(path), "").Split("--");
        int basis = Array.FindIndex(parts, Basis().IsMatch);
        _dataset = basis > 0 ? parts[basis - 1] : "";
        Settings = [.. parts.Skip(Math.Max(basis, 0)).Select(part => Read(part, location)).OfType<SettingValue>()];

        // The weights show none of these four, and a guess would give wrong numbers without a sign.
        string[] needed =
        [
            nameof(QdfSettings.BasisSet),
            nameof(QdfSettings.Radius),
            nameof(QdfSettings.Interval),
            nameof(QdfSettings.Pooling),
        ];
        if (needed.Except(Settings.Select(value => value.Setting.Name)).Any())
        {
            throw new QdfException(
                StorageErrors.SettingsNotInFileName,
                "Only the name of the authors' weights file says which grid, basis set and pooling they are for. "
                    + "Give the file its original name, "
                    + "or one like model--mydata_atomizationenergy_eV--6-31G--radius0.75--grid_interval0.3--sum.",
                location
            );
        }
    }

    public IReadOnlyList<SettingValue> Settings { get; }

    /// <summary>
    /// Named as the labels of that data set are when it is imported, so that predictions find their references.
    /// </summary>
    public IEnumerable<QdfTarget> Targets(int count, bool growsWithSize)
    {
        // At the root, so that no folder's name is read instead.
        TextLabels? labels = TextLabels.FromName($"/{_dataset}.txt", count);
        return (
            labels?.Columns.Count == count
                ? labels
                : TextLabels.Numbered(TextLabels.Unnamed, labels?.Columns[0].Unit, count)
        ).Columns.Select(column => new QdfTarget(column.Name, column.Unit, growsWithSize));
    }

    private static SettingValue? Read(string part, SourceLocation location) =>
        part switch
        {
            "sum" or "mean" => SettingCatalog.Value(nameof(QdfSettings.Pooling), part, location),
            _ when Basis().IsMatch(part) => SettingCatalog.Value(nameof(QdfSettings.BasisSet), part, location),
            _ when Numbered().Match(part).Groups is [_, var prefix, var number]
                    && SettingOfPrefix.TryGetValue(prefix.Value, out string? name) => SettingCatalog.Value(
                name,
                number.Value,
                location
            ),
            _ => null,
        };

    [GeneratedRegex(@"\.[A-Za-z]+$")]
    private static partial Regex Extension();

    [GeneratedRegex("^[0-9]-[0-9]+[Gg]$")]
    private static partial Regex Basis();

    [GeneratedRegex("^([A-Za-z_]+)([0-9.][0-9.eE+-]*)")]
    private static partial Regex Numbered();
}
