using Qdf.Chemistry;
using Qdf.Learning.Fields;
using Qdf.Learning.Models;
using Qdf.Learning.Models.Recipes;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Training;

/// <summary>
/// The batch of any step, as a function of the seed alone. It prepares one ahead and keeps fields within a budget.
/// </summary>
internal sealed class BatchSource(
    IReadOnlyList<LabelledMolecule> examples,
    Network network,
    Recipe recipe,
    Compute compute
)
{
    private readonly QdfSettings _settings = network.Architecture.Settings;
    private readonly MoleculeField?[] _kept = new MoleculeField?[examples.Count];
    private readonly EpochOrder _order = new(examples, network.Architecture.Settings);
    private readonly Lock _gate = new();
    private long _keptBytes;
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
            int size = _settings.BatchSize!.Value;
            (int Example, int Run)[] chosen = _order.Take(epoch, (int)place * size, size);
            Random noise = Randomness.For(_settings.Seed, Randomness.Purpose.Noise, step);
            MoleculeField[] fields = Array.ConvertAll(chosen, entry => Field(entry.Example, noise));
            Random probing = Randomness.For(_settings.Seed, Randomness.Purpose.Probes, step);
            return
            [
                .. Parts(fields, n => chosen[n].Run)
                    .Select(part =>
                    {
                        var batch = new Batch([.. part.Select(n => fields[n])]);
                        Batch? probes = recipe.Losses.Any(loss => loss.NeedsProbes)
                            ? ((FieldNetwork)network).Probes(batch, probing)
                            : null;
                        float[] labels = [.. part.SelectMany(n => Scaled(examples[chosen[n].Example]))];
                        return new TrainingBatch(batch, labels, probes)
                        {
                            Step = step,
                            Packet = compute.Pack(() => network.Arrays(batch, probes).Append(labels)),
                            Runs = [.. part.Select(n => chosen[n].Run)],
                            Whole = (fields.Length, fields.Sum(field => field.Molecule.AtomCount)),
                        };
                    }),
            ];
        }
    }

    // The largest runs are dealt first, each to the part with the least work.
    private List<int>[] Parts(MoleculeField[] fields, Func<int, int> runOf)
    {
        IGrouping<int, int>[] runs = [.. Enumerable.Range(0, fields.Length).GroupBy(runOf)];

        // The loss of conformers compares the molecules of a part with each other.
        int fewest = _settings.ConformerWeight > 0 ? 4 : 1;
        int count = network.Architecture.Family.SharesMolecules
            ? Math.Clamp(runs.Length / fewest, 1, compute.Sharers)
            : 1;
        if (count == 1)
        {
            return
            [
                [.. Enumerable.Range(0, fields.Length)],
            ];
        }

        List<int>[] parts = [.. Enumerable.Range(0, count).Select(_ => new List<int>())];
        foreach (IGrouping<int, int> run in runs.OrderByDescending(run => run.Sum(n => fields[n].Bytes)))
        {
            parts.MinBy(part => part.Sum(other => fields[other].Bytes))!.AddRange(run);
        }

        return parts;
    }

    private IEnumerable<float> Scaled(LabelledMolecule example) =>
        network.Architecture.Targets.Select(
            (target, t) =>
                (float)((example.Labels[t] - network.Architecture.Baseline(target, example.Molecule)) / target.Scale)
        );

    private MoleculeField Field(int m, Random noise)
    {
        QdfMolecule molecule = examples[m].Molecule;
        bool disturbs = GeometryNoise.Applies(network.Architecture, molecule);
        if (disturbs || recipe.TurnsMolecules)
        {
            molecule = disturbs ? GeometryNoise.Draw(molecule, _settings.GeometryNoise, noise) : molecule;
            return network.Field(recipe.TurnsMolecules ? GeometryNoise.Turn(molecule, noise) : molecule);
        }

        MoleculeField field = _kept[m] ?? network.Field(molecule);
        if (_kept[m] is null && _keptBytes + field.Bytes <= (long)_settings.CacheMegabytes << 20)
        {
            _kept[m] = field;
            _keptBytes += field.Bytes;
        }

        return field;
    }
}
