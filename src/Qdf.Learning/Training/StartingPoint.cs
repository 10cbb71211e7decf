using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Training;

/// <summary>The model before its first step: random, or as much of an initial model as fits the new elements and targets.</summary>
internal sealed class StartingPoint
{
    private const int WhiteningAtoms = 6000;

    private static readonly int[] NobleGases = [2, 10, 18, 36, 54, 86, 118];

    public StartingPoint(TrainingData data, QdfSettings settings, QdfModel? initial, Compute compute, CancellationToken cancellation)
    {
        using var scope = compute.Enter();
        using var noGradient = no_grad();
        QdfMolecule[] molecules = [.. data.Train.Select(example => example.Molecule)];
        string[] elements = ElementsOf(molecules, initial);
        var fit = new TargetFit(molecules, elements);
        double[][] labels = [.. data.Targets.Select((_, t) => data.Train.Select(example => example.Labels[t]).ToArray())];
        QdfTarget[] fitted = [.. data.Targets.Select((target, t) => fit.Describe(target.Name, target.Unit, labels[t], settings.Pooling))];
        Spreads = [.. fitted.Select(target => target.Scale)];

        // The paper's models learn the labels as they are.
        bool pair = settings.Preset == QdfPreset.Pair;
        QdfTarget?[] known = [.. fitted.Select(target => initial is null ? null : Known(target, initial, elements, settings.Pooling))];
        Architecture = new Architecture(settings, elements, [.. fitted.Select((target, t) => known[t] ?? (pair ? target : target with { Scale = 1, ElementTerms = [] }))]);
        if (data.Train.Concat(data.Validation).Concat(data.Test).Select(example => Architecture.Check(example.Molecule)).OfType<QdfException>().FirstOrDefault() is { } problem)
        {
            throw problem;
        }

        cancellation.ThrowIfCancellationRequested();
        Random random = Randomness.For(settings.Seed, Randomness.Purpose.Weights);
        Weights = Architecture.Specs.ToDictionary(spec => spec.Name, spec => spec.Draw(random));
        if (initial is not null)
        {
            Inherit(initial, [.. initial.Targets.Where(old => !known.Any(target => SameName(target, old))).Select(old => old.Name)]);
        }

        if (!pair)
        {
            return;
        }

        using var tensors = new WeightTensors(Weights, compute.Device);
        var network = (PairNetwork)Architecture.Build(compute.Kernels, tensors);
        int stride = (int)Math.Max(1, molecules.Sum(molecule => (long)molecule.AtomCount) / WhiteningAtoms);
        Whitening = Models.Whitening.Measure(network.Basis([.. molecules.Where((_, m) => m % stride == 0).Select(molecule => network.Field(molecule).Points)]));
        if (initial is not null)
        {
            // Another level of theory, or a new element, shifts the element terms first of all.
            double[][] predicted = new Inference(network, compute).Predict(molecules, cancellation);
            Architecture = new Architecture(settings, elements, [.. Architecture.Targets.Select((target, t) =>
            {
                double[] shift = fit.Fit([.. labels[t].Select((label, m) => label - predicted[m][t])], target.GrowsWithSize).Terms;
                return target with { ElementTerms = [.. target.ElementTerms.Zip(shift, (term, change) => term + change)] };
            })]);
            Models.Whitening.Unfold(Weights, Whitening);
        }
    }

    public Architecture Architecture { get; }

    public Dictionary<string, WeightArray> Weights { get; }

    /// <summary>For Pair.</summary>
    public Dictionary<string, WeightArray>? Whitening { get; }

    /// <summary>How much of each target its composition leaves unexplained, which makes errors in different units comparable.</summary>
    public double[] Spreads { get; }

    private static string[] ElementsOf(QdfMolecule[] molecules, QdfModel? initial)
    {
        HashSet<int> numbers = [.. initial?.Elements.Select(Elements.AtomicNumber) ?? []];
        foreach (QdfMolecule molecule in molecules)
        {
            foreach (QdfAtom atom in molecule.Atoms)
            {
                numbers.Add(atom.AtomicNumber);
            }
        }

        return [.. numbers.Order().Select(Elements.Symbol)];
    }

    private static bool SameName(QdfTarget? a, QdfTarget b) => string.Equals(a?.Name, b.Name, StringComparison.OrdinalIgnoreCase);

    // The initial model's target of this name, in the new unit and over the new elements, if its output layer still applies.
    private static QdfTarget? Known(QdfTarget target, QdfModel initial, string[] elements, Pooling pooling)
    {
        QdfTarget? old = initial.Targets.FirstOrDefault(old => SameName(old, target));
        if (old is null || EnergyUnits.Factor(old.Unit, target.Unit) is not double factor || (pooling != Pooling.Auto && old.GrowsWithSize != target.GrowsWithSize))
        {
            return null;
        }

        return target with
        {
            GrowsWithSize = old.GrowsWithSize,
            Scale = factor * old.Scale,
            ElementTerms = old.ElementTerms.IsEmpty ? [] : [.. elements.Select(element => initial.Elements.IndexOf(element) is >= 0 and int e ? factor * old.ElementTerms[e] : 0)],
        };
    }

    // Copies tensors whole, or row by row where rows stand for elements or targets.
    private void Inherit(QdfModel initial, string[] droppedTargets)
    {
        Dictionary<string, ParameterSpec> oldSpecs = Architecture.Of(initial).Specs.ToDictionary(spec => spec.Name);
        foreach (ParameterSpec spec in Architecture.Specs.Where(spec => oldSpecs.ContainsKey(spec.Name)))
        {
            float[] from = initial.Weights[spec.Name].Values, to = Weights[spec.Name].Values;
            IReadOnlyList<RowKey> rows = spec.RowKeys ?? [default], oldRows = oldSpecs[spec.Name].RowKeys ?? [default];
            int width = to.Length / rows.Count;
            foreach ((int row, RowKey key) in rows.Index().Where(entry => !droppedTargets.Contains(entry.Item.Target, StringComparer.OrdinalIgnoreCase)))
            {
                // A new element starts as the known one that is most like it.
                RowKey wanted = key.Element is null ? key : key with { Element = MostAlike(key.Element, initial.Elements) };
                if (oldRows.ToList().IndexOf(wanted) is >= 0 and int oldRow)
                {
                    Array.Copy(from, oldRow * width, to, row * width, width);
                }
            }
        }
    }

    // By the distance to the next noble gas, then by atomic number.
    private static string MostAlike(string element, IEnumerable<string> known)
    {
        static int Vacancies(int z) => NobleGases.First(noble => noble >= z) - z;
        int z = Elements.AtomicNumber(element);
        return known.MinBy(other => (Math.Abs(Vacancies(Elements.AtomicNumber(other)) - Vacancies(z)), Math.Abs(Elements.AtomicNumber(other) - z)))!;
    }
}
