using System.Buffers.Binary;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Qdf.Learning.Settings;
using Qdf.Learning.Yaml;
using static Qdf.Learning.Sweeps.SweepSection;

namespace Qdf.Learning.Sweeps;

/// <summary>Expands Grid, Random, Seeds and Folds into what each trial changes.</summary>
internal static class SearchSpace
{
    private enum Scale
    {
        Linear,
        Log,
    }

    /// <summary>Every combination of a grid point, a random draw, a seed and a fold.</summary>
    public static IReadOnlyList<SettingValue[]> Points(SweepSection root)
    {
        HashSet<SettingDefinition> varied = [];
        SettingDefinition Vary(string name, YamlValue at) =>
            SettingCatalog.Get(name, at.Location) switch
            {
                var setting when !TrialIdentity.Includes(setting) => throw Invalid(
                    $"{setting.Name} says only where or how trials run, so it cannot vary. Give it under Settings.",
                    at
                ),
                var setting => varied.Add(setting)
                    ? setting
                    : throw Invalid($"{setting.Name} varies in two places. Keep one.", at),
            };

        List<SettingValue[][]> axes =
        [
            .. (root["Grid"]?.AsMap("Grid").Entries ?? []).Select(entry =>
                Axis(Vary(entry.Key, entry.Value), entry.Value)
            ),
        ];
        if (root["Random"] is { } random)
        {
            axes.Add(Draws(new SweepSection(random, "Random", "Trials", "Seed", "Settings"), Vary));
        }

        if (root["Seeds"] is { } seeds)
        {
            // "Seeds: 3" could mean three seeds or the seed 3.
            axes.Add(
                seeds is YamlList
                    ? Axis(Vary(nameof(QdfSettings.Seed), seeds), seeds)
                    : throw Invalid("Seeds must list the seeds, as in [0, 1, 2].", seeds)
            );
        }

        if (root.Number("Folds", 2, 1000) is { } folds && root["Folds"] is { } node)
        {
            axes.Add([
                [Checked(Vary(nameof(QdfSettings.Folds), node), folds, node)],
            ]);
            SettingDefinition fold = Vary(nameof(QdfSettings.Fold), node);
            axes.Add([.. Enumerable.Range(1, folds).Select(number => new[] { Checked(fold, number, node) })]);
        }

        double count = axes.Aggregate(1.0, (product, axis) => product * axis.Length);
        return count > SweepFile.MaxTrials
            ? throw Invalid(
                $"The sweep has {SettingDefinition.Format(count)} trials, and may have at most {SweepFile.MaxTrials}.",
                root.Map
            )
            : axes.Aggregate<SettingValue[][], SettingValue[][]>(
                [
                    [],
                ],
                (points, axis) => [.. points.SelectMany(point => axis.Select(more => point.Concat(more).ToArray()))]
            );
    }

    private static SettingValue[][] Axis(SettingDefinition setting, YamlValue node) =>
        [.. Choices(setting, node).Select(value => new[] { value })];

    private static SettingValue[] Choices(SettingDefinition setting, YamlValue node) =>
        node switch
        {
            YamlList { Items.Count: > 0 } list => [.. list.Items.Select(item => Checked(setting, item, item))],
            YamlScalar { Text: not null } => [Checked(setting, node, node)],
            _ => throw Invalid(
                $"{setting.Name} needs a list of values to try, as in [a, "
                    + $"b].{(node is YamlMap ? " Ranges go under Random." : "")}",
                node
            ),
        };

    private static SettingValue Checked(SettingDefinition setting, object value, YamlValue at) =>
        new(setting, setting.Convert(value, at.Location), at.Location);

    private static SettingValue[][] Draws(SweepSection random, Func<string, YamlValue, SettingDefinition> vary)
    {
        int trials = random.Number("Trials", 1, SweepFile.MaxTrials) ?? throw random.Missing("Trials", "20");
        int seed = random.Number("Seed", 0) ?? 0;
        if (random["Settings"]?.AsMap("Settings") is not { Entries.Count: > 0 } space)
        {
            throw random.Missing("Settings", "{ LearningRate: { Min: 1e-4, Max: 1e-2, Scale: Log } }");
        }

        var samplers = (
            from entry in space.Entries
            let setting = vary(entry.Key, entry.Value)
            select (
                setting.Name,
                At: entry.Value is YamlMap range ? Range(setting, range) : OneOf(Choices(setting, entry.Value))
            )
        ).ToArray();
        return
        [
            .. Enumerable
                .Range(0, trials)
                .Select(draw => samplers.Select(sampler => sampler.At(Uniform(seed, sampler.Name, draw))).ToArray()),
        ];
    }

    /// <summary>
    /// In [0, 1). A hash and not a sequence, so that more trials or reordered keys leave the earlier draws as they
    /// were.
    /// </summary>
    private static double Uniform(int seed, string setting, int draw) =>
        Math.ScaleB(
            BinaryPrimitives.ReadUInt64BigEndian(SHA256.HashData(Encoding.UTF8.GetBytes($"{seed}:{setting}:{draw}")))
                >> 11,
            -53
        );

    private static Func<double, SettingValue> OneOf(SettingValue[] choices)
    {
        SettingValue[] ordered =
        [
            .. choices.OrderBy(choice => SettingDefinition.Format(choice.Value), StringComparer.OrdinalIgnoreCase),
        ];
        return uniform => ordered[(int)(uniform * ordered.Length)];
    }

    private static Func<double, SettingValue> Range(SettingDefinition setting, YamlMap node)
    {
        bool whole = setting.ValueType == typeof(int);
        if (!whole && setting.ValueType != typeof(double))
        {
            throw Invalid($"{setting.Name} is not a number, so it needs a list of choices and not a range.", node);
        }

        var range = new SweepSection(node, $"The range of {setting.Name}", "Min", "Max", "Scale");
        double Bound(string key) =>
            Convert.ToDouble(
                Checked(setting, range[key] ?? throw range.Missing(key, "1"), node).Value,
                CultureInfo.InvariantCulture
            );
        (double min, double max, bool log) = (Bound("Min"), Bound("Max"), range.Choice<Scale>("Scale") == Scale.Log);
        if (min >= max || (log && min <= 0))
        {
            throw Invalid(
                $"The range of {setting.Name} needs a Min "
                    + $"{(min >= max ? "below its Max" : "above 0 for the scale Log")}.",
                node
            );
        }

        // Short values read well, and do not depend on a platform's last bit. A narrow range needs more digits.
        int digits = 3 + (int)Math.Round(Math.Log10(Math.Max(Math.Abs(min), Math.Abs(max)) / (max - min)));
        double end = whole ? max + 1 : max;
        return uniform =>
        {
            double value = log ? min * Math.Pow(end / min, uniform) : min + ((end - min) * uniform);
            value = whole
                ? Math.Floor(value)
                : double.Parse(
                    value.ToString($"G{digits}", CultureInfo.InvariantCulture),
                    CultureInfo.InvariantCulture
                );
            return Checked(setting, Math.Clamp(value, min, max), node);
        };
    }
}
