using Qdf.Chemistry;
using Qdf.Learning.Configuration;
using Qdf.Learning.Families.Grid;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Storage.PyTorch;

/// <summary>Turns weights that Tsubaki and Mizoguchi's code saved into a model of the preset Reference.</summary>
internal static class AuthorsModel
{
    private static readonly string[] TensorsByOrbital = ["coefficient.weight", "zeta.weight"];

    public static QdfModel Read(Dictionary<string, WeightArray> weights, string path, string? dictionaryPath)
    {
        QdfException Mismatch(string cause) =>
            new(
                StorageErrors.WeightsMismatch,
                $"The weights do not fit their file name and orbital dictionary: {cause}",
                new(path)
            );
        long[] Matrix(string name) =>
            weights.GetValueOrDefault(name)?.Shape is [> 0, > 0] shape
                ? shape
                : throw new QdfException(
                    StorageErrors.NotAModel,
                    $"These PyTorch weights are not those of a QDF: they have no matrix '{name}'.",
                    new(path)
                );
        int Layers(string prefix) =>
            Enumerable.Range(0, weights.Count).Count(layer => weights.ContainsKey($"{prefix}.{layer}.weight"));
        SettingValue Setting(string name, object value) => SettingCatalog.Value(name, value, new(path));

        SettingValue[] fromShapes =
        [
            Setting(nameof(QdfSettings.Preset), QdfPreset.Reference),
            Setting(nameof(QdfSettings.HighestShell), 2),
            Setting(nameof(QdfSettings.Dimension), Matrix("coefficient.weight")[1]),
            Setting(nameof(QdfSettings.FunctionalLayers), Layers("W_functional")),
            Setting(nameof(QdfSettings.HkDimension), Matrix("W_density.weight")[0]),
            Setting(nameof(QdfSettings.HkLayers), Layers("W_HK")),
        ];

        // The name comes last: where it contradicts the shapes, it belongs to other weights and the check below fails.
        var fileName = new AuthorsFileName(path);
        QdfSettings settings = SettingsResolver.Resolve([.. fromShapes, .. fileName.Settings], reporter: null);
        Dictionary<string, int> rows = ReadDictionary(
            dictionaryPath ?? Path.Join(Path.GetDirectoryName(path), $"orbitaldict_{settings.BasisSet}.pickle"),
            path
        );
        string[] elements = [.. rows.Keys.Select(ElementOf).Distinct().OrderBy(Elements.AtomicNumber)];
        IReadOnlyList<string> orbitals = SplitValenceBasis.For(settings, elements).Names;
        if (!rows.Keys.ToHashSet().SetEquals(orbitals))
        {
            throw Mismatch($"the dictionary's orbitals are not those of {settings.BasisSet}.");
        }

        foreach (string name in TensorsByOrbital)
        {
            float[][] stored =
                Matrix(name)[0] == rows.Count
                    ? [.. weights[name].Values.Chunk((int)Matrix(name)[1])]
                    : throw Mismatch(
                        $"'{name}' has {Matrix(name)[0]} rows, and the dictionary {rows.Count} orbitals. "
                            + "It may be that of another data set."
                    );
            weights[name] = weights[name] with { Values = [.. orbitals.SelectMany(orbital => stored[rows[orbital]])] };
        }

        QdfTarget[] targets =
        [
            .. fileName.Targets((int)Matrix("W_property.weight")[0], settings.Pooling == Pooling.Sum),
        ];
        var model = new QdfModel(
            settings with
            {
                Target = [.. targets.Select(target => target.Name)],
            },
            [.. elements],
            [.. targets],
            weights
        );
        return ModelFile.FindMismatch(model) is { } fault ? throw Mismatch(fault) : model;
    }

    private static string ElementOf(string orbital) => string.Concat(orbital.TakeWhile(char.IsAsciiLetter));

    /// <summary>The row of each orbital, such as C1s0.</summary>
    private static Dictionary<string, int> ReadDictionary(string path, string weightsPath)
    {
        if (!File.Exists(path))
        {
            throw new QdfException(
                StorageErrors.OrbitalDictionaryNotFound,
                $"These weights need {path}. Copy it from the folder of the data set that they were trained on, "
                    + "or give it to Import-QdfModel -OrbitalDictionary.",
                new(weightsPath)
            );
        }

        return
            StoredFile.Read(path, stream => new PickleReader(TorchFile.ReadAll(stream, path), path).Read())
                is Dictionary<string, object?> { Count: > 0 } rows
            && rows.Keys.All(orbital =>
                Elements.TryGetAtomicNumber(ElementOf(orbital), out int number)
                && Elements.Symbol(number) == ElementOf(orbital)
            )
            && rows.Values.OfType<long>()
                .Order()
                .SequenceEqual(Enumerable.Range(0, rows.Count).Select(row => (long)row))
            ? rows.ToDictionary(entry => entry.Key, entry => (int)(long)entry.Value!)
            : throw StorageErrors.Damaged(path, "it is not a dictionary that gives each orbital a row of its own.");
    }
}
