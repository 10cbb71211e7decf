using Qdf.Learning.Fields;
using Qdf.Learning.Models;
using Qdf.Learning.Models.Recipes;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Training;

/// <summary>The batch of any step, as a function of the seed alone. It prepares one ahead and keeps fields within a budget.</summary>
internal sealed class BatchSource(IReadOnlyList<LabelledMolecule> examples, Network network, Recipe recipe, Compute compute)
{
    private readonly QdfSettings _settings = network.Architecture.Settings;
    private readonly MoleculeField?[] _kept = new MoleculeField?[examples.Count];
    private readonly Lock _gate = new();
    private long _keptBytes;
    private (long Epoch, int[] Molecules) _order = (-1, []);
    private (long Step, Lazy<TrainingBatch[]>? Batch) _next;

    public static int StepsPerEpoch(int molecules, QdfSettings settings) =>
        (molecules + settings.BatchSize!.Value - 1) / settings.BatchSize.Value;

    /// <summary>One part, or one for each thread if the family shares molecules.</summary>
    public TrainingBatch[] Take(long step)
    {
        TrainingBatch[] batch = _next.Step == step && _next.Batch is not null ? _next.Batch.Value : Prepare(step);
        _next = (step + 1, compute.Team.Ahead(() => Prepare(step + 1)));
        return batch;
    }

    private TrainingBatch[] Prepare(long step)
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
            MoleculeField[] fields = Array.ConvertAll(chosen, m => Field(m, noise));
            Random probing = Randomness.For(_settings.Seed, Randomness.Purpose.Probes, step);
            return [.. Parts(fields).Select(part =>
            {
                var batch = new Batch([.. part.Select(n => fields[n])]);
                Batch? probes = recipe.Losses.Any(loss => loss.NeedsProbes) ? ((FieldNetwork)network).Probes(batch, probing) : null;
                return new TrainingBatch(batch, [.. part.SelectMany(n => Scaled(examples[chosen[n]]))], probes)
                {
                    Step = step,
                    Whole = (fields.Length, fields.Sum(field => field.Molecule.AtomCount)),
                };
            })];
        }
    }

    // The largest molecules are dealt first, each to the part with the least work.
    private List<int>[] Parts(MoleculeField[] fields)
    {
        int count = network.Architecture.Family.SharesMolecules ? Math.Min(compute.Sharers, fields.Length) : 1;
        if (count == 1)
        {
            return [[.. Enumerable.Range(0, fields.Length)]];
        }

        List<int>[] parts = [.. Enumerable.Range(0, count).Select(_ => new List<int>())];
        foreach (int n in Enumerable.Range(0, fields.Length).OrderByDescending(n => fields[n].Bytes))
        {
            parts.MinBy(part => part.Sum(other => fields[other].Bytes))!.Add(n);
        }

        return parts;
    }

    private IEnumerable<float> Scaled(LabelledMolecule example) => network.Architecture.Targets
        .Select((target, t) => (float)((example.Labels[t] - network.Architecture.Baseline(target, example.Molecule)) / target.Scale));

    private MoleculeField Field(int m, Random noise)
    {
        if (GeometryNoise.Applies(network.Architecture, examples[m].Molecule))
        {
            return network.Field(GeometryNoise.Disturb(examples[m].Molecule, _settings.GeometryNoise, noise));
        }

        MoleculeField field = _kept[m] ?? network.Field(examples[m].Molecule);
        if (_kept[m] is null && _keptBytes + field.Bytes <= (long)_settings.CacheMegabytes << 20)
        {
            _kept[m] = field;
            _keptBytes += field.Bytes;
        }

        return field;
    }
}
