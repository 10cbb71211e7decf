using Qdf.Learning.Families;
using Qdf.Learning.Models;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Training;

/// <summary>
/// The order of the examples in each epoch. With a ConformerWeight, structures of one molecule come in short runs.
/// </summary>
internal sealed class EpochOrder(IReadOnlyList<LabelledMolecule> examples, QdfSettings settings)
{
    private const int LongestRun = 4;

    private readonly int[][]? _families =
        settings.ConformerWeight == 0
            ? null
            : [.. ModelFamilies.Of(settings).Comparable([.. examples.Select(example => example.Molecule)])];

    private (long Epoch, (int Example, int Run)[] Places) _current = (-1, []);

    /// <summary>Some of an epoch's examples, each with the number of its run.</summary>
    public (int Example, int Run)[] Take(long epoch, int first, int count)
    {
        if (_current.Epoch != epoch)
        {
            Random random = Randomness.For(settings.Seed, Randomness.Purpose.Order, epoch);
            int[][] runs = _families is null
                ? [.. Enumerable.Range(0, examples.Count).Select(m => new[] { m })]
                : [.. _families.SelectMany(family => Shuffled([.. family], random).Chunk(LongestRun))];
            _current = (epoch, [.. Shuffled(runs, random).SelectMany((run, number) => run.Select(m => (m, number)))]);
        }

        return _current.Places[first..Math.Min(first + count, examples.Count)];
    }

    private static T[] Shuffled<T>(T[] items, Random random)
    {
        random.Shuffle(items);
        return items;
    }
}
