using Qdf.Learning.Fields;
using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Models.Recipes;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Training;

/// <summary>The batch of any step, as a function of the seed alone. It prepares one ahead and keeps fields within a budget.</summary>
internal sealed class BatchSource(IReadOnlyList<LabelledMolecule> examples, Network network, Recipe recipe, ThreadTeam team)
{
    private readonly QdfSettings _settings = network.Architecture.Settings;
    private readonly MoleculeField?[] _kept = new MoleculeField?[examples.Count];
    private readonly Lock _gate = new();
    private long _keptBytes;
    private (long Epoch, int[] Molecules) _order = (-1, []);
    private (long Step, Lazy<TrainingBatch>? Batch) _next;

    public static int StepsPerEpoch(int molecules, QdfSettings settings) =>
        (molecules + settings.BatchSize!.Value - 1) / settings.BatchSize.Value;

    public TrainingBatch Take(long step)
    {
        TrainingBatch batch = _next.Step == step && _next.Batch is not null ? _next.Batch.Value : Prepare(step);
        _next = (step + 1, team.Ahead(() => Prepare(step + 1)));
        return batch;
    }

    private TrainingBatch Prepare(long step)
    {
        lock (_gate)
        {
            (long epoch, long place) = Math.DivRem(step, StepsPerEpoch(examples.Count, _settings));
            if (_order.Epoch != epoch)
            {
                _order = (epoch, [.. Enumerable.Range(0, examples.Count)]);
                Randomness.For(_settings.Seed, Randomness.Purpose.Order, epoch).Shuffle(_order.Molecules);
            }

            int size = _settings.BatchSize!.Value, first = (int)place * size;
            int[] chosen = _order.Molecules[first..Math.Min(first + size, examples.Count)];
            Random noise = Randomness.For(_settings.Seed, Randomness.Purpose.Noise, step);
            var batch = new Batch(Array.ConvertAll(chosen, m => _settings.GeometryNoise > 0 ? DisturbedField(m, noise) : Field(m)));
            Batch? probes = recipe.Losses.Any(loss => loss.NeedsProbes)
                ? ((FieldNetwork)network).Probes(batch, Randomness.For(_settings.Seed, Randomness.Purpose.Probes, step))
                : null;
            return new TrainingBatch(batch, [.. chosen.SelectMany(m => Scaled(examples[m]))], probes);
        }
    }

    private IEnumerable<float> Scaled(LabelledMolecule example) => network.Architecture.Targets
        .Select((target, t) => (float)((example.Labels[t] - network.Architecture.Baseline(target, example.Molecule)) / target.Scale));

    private MoleculeField DisturbedField(int m, Random random) =>
        network.Field(GeometryNoise.Disturb(examples[m].Molecule, _settings.GeometryNoise, random));

    private MoleculeField Field(int m)
    {
        MoleculeField field = _kept[m] ?? network.Field(examples[m].Molecule);
        if (_kept[m] is null && _keptBytes + field.Bytes <= (long)_settings.CacheMegabytes << 20)
        {
            _kept[m] = field;
            _keptBytes += field.Bytes;
        }

        return field;
    }
}
