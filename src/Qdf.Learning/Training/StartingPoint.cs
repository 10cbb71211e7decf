using Qdf.Chemistry;
using Qdf.Learning.Families;
using Qdf.Learning.Models;
using Qdf.Learning.Models.Recipes;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Training;

/// <summary>The model before its first step: random, or as much of an initial model as fits the new elements and targets.</summary>
internal sealed class StartingPoint
{
    public StartingPoint(TrainingData data, QdfSettings settings, QdfModel? initial, Compute compute, CancellationToken cancellation)
    {
        using var scope = compute.Enter();
        using var noGradient = no_grad();
        QdfMolecule[] molecules = [.. data.Train.Select(example => example.Molecule)];
        string[] elements = ElementsOf(molecules, initial);
        Recipe = ModelFamilies.Of(settings).RecipeFor(settings, BatchSource.StepsPerEpoch(molecules.Length, settings));

        var fit = new TargetFit(molecules, elements);
        double[][] labels = [.. data.Targets.Select((_, t) => data.Train.Select(example => example.Labels[t]).ToArray())];
        QdfTarget[] fitted = [.. data.Targets.Select((target, t) => fit.Describe(target.Name, target.Unit, labels[t], settings.Pooling))];
        Spreads = [.. fitted.Select(target => target.Scale)];

        Inheritance? inheritance = initial is null ? null : new Inheritance(initial, elements, settings.Pooling);
        QdfTarget Fresh(QdfTarget target) => Recipe.ScalesTargets ? target : target with { Scale = 1, ElementTerms = [] };
        Architecture = settings.Architecture(elements, [.. fitted.Select(target => inheritance?.Target(target) ?? Fresh(target))]);
        RequireFit(data);

        cancellation.ThrowIfCancellationRequested();
        Random random = Randomness.For(settings.Seed, Randomness.Purpose.Weights);
        Weights = Architecture.Specs.ToDictionary(spec => spec.Name, spec => spec.Draw(random));
        inheritance?.CopyWeights(Architecture, Weights);

        using var tensors = new WeightTensors(Weights, compute.Device);
        Network network = Architecture.Build(compute.Kernels, tensors);
        Whitening = Architecture.Family.Whitening?.Measure(network, molecules);
        if (initial is null)
        {
            return;
        }

        Architecture.Family.Whitening?.Unfold(Weights, Whitening!);
        if (Recipe.ScalesTargets)
        {
            // Another level of theory, or a new element, shifts the element terms first of all.
            MoleculePrediction[] predicted = new Inference(network, compute).Predict(molecules, cancellation);
            double[] Residuals(int t) => [.. labels[t].Select((label, m) => label - predicted[m].Values[t])];
            Architecture = Architecture.With(Architecture.Targets.Select((target, t) => fit.Shift(target, Residuals(t))));
        }
    }

    public Architecture Architecture { get; }

    public Recipe Recipe { get; }

    public Dictionary<string, WeightArray> Weights { get; }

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

    private void RequireFit(TrainingData data)
    {
        foreach (LabelledMolecule example in data.Train.Concat(data.Validation).Concat(data.Test))
        {
            if (Architecture.Check(example.Molecule) is { } problem)
            {
                throw problem;
            }
        }
    }
}
