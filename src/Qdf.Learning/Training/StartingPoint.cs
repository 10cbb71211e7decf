using Qdf.Chemistry;
using Qdf.Learning.Families;
using Qdf.Learning.Models;
using Qdf.Learning.Models.Recipes;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;
using static TorchSharp.torch;

namespace Qdf.Learning.Training;

/// <summary>
/// The model before its first step: random, or as much of an initial model as fits the new elements and targets.
/// </summary>
internal sealed class StartingPoint
{
    // With enough molecules, an error on them is no chance. With plenty, fine-tuning cannot forget by learning them by
    // heart.
    private const double EnoughMolecules = 100,
        PlentyOfMolecules = 10_000;

    private readonly int _stepsPerEpoch;

    /// <param name="choosesRate">Whether fine-tuning may lower the learning rate.</param>
    public StartingPoint(
        TrainingData data,
        QdfSettings settings,
        QdfModel? initial,
        bool choosesRate,
        Compute compute,
        CancellationToken cancellation
    )
    {
        using var scope = compute.Enter();
        using var noGradient = no_grad();
        TrainingData fitted = data.Thinned(ModelFamilies.Of(settings).MostFitted);
        QdfMolecule[] molecules = [.. fitted.Train.Select(example => example.Molecule)];

        // A frozen trunk cannot learn another element.
        string[] elements = settings.Head is null ? ElementsOf(molecules, initial) : [.. initial!.Elements];
        _stepsPerEpoch = BatchSource.StepsPerEpoch(data.Train.Count, settings);
        if (settings.Head is not null)
        {
            RequireTaken(initial!.Architecture(), data);
        }

        Suspects = SuspectLabel.Find(data, fitted.Train, elements);
        TargetFit[] fits =
        [
            .. data.Targets.Select(
                (_, t) => new TargetFit(fitted, t, elements, Suspects, ModelFamilies.Of(settings).HasForces)
            ),
        ];
        int? forces = data.ForceTargetFor(settings);
        Baselines =
        [
            .. fits.Select(
                (fit, t) =>
                    t == data.DensityTarget
                        ? DensityFit.Describe(data, elements, settings, initial)
                        : fit.Describe(t == forces ? Pooling.Sum : settings.Pooling) with
                        {
                            HasForces = t == forces,
                            HasCharges = t == (forces ?? 0) && data.HasChargesFor(settings),
                        }
            ),
        ];
        bool scalesTargets = ModelFamilies
            .Of(settings)
            .RecipeFor(settings.Architecture(elements, Baselines), _stepsPerEpoch)
            .ScalesTargets;

        Inheritance? inheritance = initial is null ? null : new Inheritance(initial, elements, Baselines, settings);
        QdfTarget Fresh(QdfTarget target, int t) =>
            scalesTargets
                ? fits[t].WithAtomEnergies(target) with
                {
                    Scale = target.HasForces ? fits[t].TypicalForce(target) : target.Scale,
                }
                : target with
                {
                    Scale = 1,
                    ElementTerms = [],
                };
        Architecture = settings.Architecture(
            elements,
            [
                .. Baselines.Select(
                    (target, t) => target.IsDensity ? target : inheritance?.Target(target) ?? Fresh(target, t)
                ),
            ]
        );
        RequireTaken(Architecture, data);
        cancellation.ThrowIfCancellationRequested();
        Random random = Randomness.For(settings.Seed, Randomness.Purpose.Weights);
        Weights = Architecture.Specs.ToDictionary(spec => spec.Name, spec => spec.Draw(random));
        inheritance?.CopyWeights(Architecture, Weights);

        using var tensors = new WeightTensors(Weights, compute.Device);
        Network network = Architecture.Build(compute.KernelsFor(Architecture.Family.SharesMolecules), tensors);
        Whitening = Architecture.Whitening?.Measure(network, molecules);
        if (initial is not null)
        {
            Architecture.Whitening?.Unfold(Weights, Whitening!);
            MoleculePrediction[] predicted = new Inference(network, compute).Predict(
                molecules,
                cancellation,
                data.DensityTarget is null ? [] : [Output.RoughDensityError]
            );
            Architecture = Adapted(fits, predicted, initial, choosesRate && data.Rules.SparesInitialModel);
        }
    }

    public Architecture Architecture { get; }

    public Recipe Recipe => Architecture.Family.RecipeFor(Architecture, _stepsPerEpoch);

    public Dictionary<string, WeightArray> Weights { get; }

    public Dictionary<string, WeightArray>? Whitening { get; }

    /// <summary>
    /// Each target as element terms alone give it. The spread that they leave makes errors in different units
    /// comparable.
    /// </summary>
    public QdfTarget[] Baselines { get; }

    public SuspectLabel[] Suspects { get; }

    private static void RequireTaken(Architecture architecture, TrainingData data)
    {
        IEnumerable<QdfException?> problems = data.All.Select(example => architecture.Check(example.Molecule));
        if (problems.FirstOrDefault(found => found is not null) is { } problem)
        {
            throw problem;
        }
    }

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

    // Shifts the element terms, and takes steps in proportion to the variance that is then left to learn.
    private Architecture Adapted(TargetFit[] fits, MoleculePrediction[] predicted, QdfModel initial, bool choosesRate)
    {
        (QdfTarget Target, double Spread)[] shifted =
        [
            .. Architecture.Targets.Select(
                (target, t) =>
                {
                    double[] residuals = fits[t].Residuals(m => predicted[m].Values[t]);
                    return target.IsDensity
                            ? (target, predicted.Average(prediction => prediction.DensityError!.Value.Percent))
                        : target.ElementTerms.IsEmpty
                            ? (target, Math.Sqrt(residuals.Average(residual => residual * residual)))
                        : fits[t].Shift(target, residuals, initial.Elements);
                }
            ),
        ];

        double unexplained = shifted.Zip(Baselines, (target, baseline) => target.Spread / baseline.Scale).Max();
        double evidence = Math.Min(1, predicted.Length / EnoughMolecules),
            plenty = predicted.Length / PlentyOfMolecules;
        double share = choosesRate ? Math.Min(1, Math.Max(evidence * unexplained * unexplained, plenty * plenty)) : 1;
        QdfSettings settings = Architecture.Settings;
        double rate = share < 1 ? Math.Max(1e-9, Math.Round(share, 7) * settings.LearningRate) : settings.LearningRate;
        QdfTarget[] targets = [.. shifted.Zip(fits, (entry, fit) => fit.WithAtomEnergies(entry.Target))];
        return (settings with { LearningRate = rate }).Architecture(Architecture.Elements, targets);
    }
}
