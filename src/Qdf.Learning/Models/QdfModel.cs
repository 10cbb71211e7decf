using System.Collections.Immutable;
using Qdf.Learning.Prediction;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Models;

/// <summary>A trained model as plain, immutable data. It holds no tensor and needs no disposing.</summary>
public sealed record QdfModel
{
    internal QdfModel(
        QdfSettings configuration,
        ImmutableArray<string> elements,
        ImmutableArray<QdfTarget> targets,
        IReadOnlyDictionary<string, WeightArray> weights
    )
    {
        Configuration = configuration;
        Elements = elements;
        Targets = targets;
        Weights = weights;
    }

    public QdfPreset Preset => Configuration.Preset;

    public long ParameterCount => Weights.Values.Sum(weight => (long)weight.Values.Length);

    /// <summary>The symbols of the elements that the model knows, by rising atomic number.</summary>
    public ImmutableArray<string> Elements { get; }

    public ImmutableArray<QdfTarget> Targets { get; }

    public QdfSettings Configuration { get; }

    /// <summary>One row per target. Empty for weights trained elsewhere.</summary>
    public ImmutableArray<QdfMetric> Metrics { get; internal init; } = [];

    public ImmutableArray<QdfEpoch> History { get; internal init; } = [];

    /// <summary>After fine-tuning, the errors that it began with, as epoch 0.</summary>
    public QdfEpoch? InitialEpoch { get; internal init; }

    /// <summary>The epoch whose weights these are.</summary>
    public int? BestEpoch { get; internal init; }

    /// <summary>What the training molecules looked like. Null for weights trained elsewhere.</summary>
    public TrainingDomain? Domain { get; internal init; }

    /// <summary>The models that were trained on this one's frozen trunk, and are stored with it.</summary>
    public ImmutableArray<QdfModel> Heads { get; internal init; } = [];

    /// <summary>What -Solvent takes.</summary>
    public IReadOnlyList<string> Solvents =>
        [.. from head in Heads where head.Configuration.Permittivity is not null select head.Configuration.Head];

    internal IReadOnlyDictionary<string, WeightArray> Weights { get; }

    /// <summary>The head whose free energy is added to the model's energy. It is not stored.</summary>
    internal QdfModel? Solvent { get; init; }

    /// <summary>The file of a TorchScript model, which has no weights of ours.</summary>
    internal byte[]? Script { get; init; }

    /// <summary>Null for a file of version 1, for weights trained elsewhere, and until its run has finished.</summary>
    internal Calibration? Calibration { get; init; }

    public override string ToString() => $"{Preset} ({string.Join(", ", Targets)})";
}
