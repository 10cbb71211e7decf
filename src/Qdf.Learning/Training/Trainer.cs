using System.Collections.Immutable;
using System.Diagnostics;
using Qdf.Chemistry;
using Qdf.Learning.Families;
using Qdf.Learning.Models;
using Qdf.Learning.Models.Recipes;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Training;

/// <summary>
/// Trains any preset epoch by epoch and remembers the best one. It can be saved and restored between any two steps.
/// </summary>
internal sealed class Trainer : IDisposable
{
    private const int StepsBetweenLossChecks = 64;

    private readonly TrainingData _data;
    private readonly Compute _compute;
    private readonly Architecture _architecture;
    private readonly Learner _learner;
    private readonly Assessor _assessor;
    private readonly TrainingDomain _domain;
    private Dictionary<string, WeightArray>? _best;
    private long _clock = Stopwatch.GetTimestamp();

    /// <param name="choosesRate">Whether fine-tuning may lower the learning rate.</param>
    public Trainer(
        TrainingData data,
        QdfSettings settings,
        QdfModel? initialModel = null,
        bool choosesRate = false,
        CancellationToken cancellation = default
    )
    {
        _data = data;
        bool gainsFromGpu = AutoDevice.GainsFromGpu(settings, data.Train.Count);
        _compute = Compute.For(settings.Device, settings.Threads, settings.Kernels, gainsFromGpu);
        try
        {
            var start = new StartingPoint(
                data,
                Choose(settings, data, _compute.SavesCalls),
                initialModel,
                choosesRate,
                _compute,
                cancellation
            );
            cancellation.ThrowIfCancellationRequested();
            (_architecture, Suspects) = (start.Architecture, start.Suspects);
            _assessor = new Assessor(data, start.Baselines, _compute);
            _learner = new Learner(start, data.Train, _compute);
            if (initialModel is not null && data.Rules.SparesInitialModel)
            {
                (InitialEpoch, _best) = (_assessor.Errors(_learner.Result, cancellation), _learner.StoredWeights());
            }
        }
        catch
        {
            _learner?.Dispose();
            _compute.Dispose();
            throw;
        }

        // A new head knows only its own molecules.
        TrainingDomain? inherited = initialModel?.Configuration.Head == settings.Head ? initialModel?.Domain : null;
        _domain = TrainingDomain.Of([.. data.Train.Select(example => example.Molecule)], inherited);
        CountTime();
    }

    /// <summary>With the epochs, batch size, threads and targets filled in.</summary>
    public QdfSettings Settings => _architecture.Settings;

    public IReadOnlyList<SuspectLabel> Suspects { get; }

    public int StepsPerEpoch => BatchSource.StepsPerEpoch(_data.Train.Count, Settings);

    public long StepsDone { get; private set; }

    public ImmutableArray<QdfEpoch> History { get; private set; } = [];

    /// <summary>When fine-tuning, the errors before the first step, which an epoch must beat.</summary>
    public QdfEpoch? InitialEpoch { get; }

    /// <summary>On few validation molecules some epoch beats the initial model by luck, so it takes a margin.</summary>
    public QdfEpoch? Best =>
        History
            .Prepend(InitialEpoch)
            .OfType<QdfEpoch>()
            .MinBy(epoch => epoch.ValidationScore * (epoch.Epoch == 0 ? 1 - (2.0 / (_data.Validation.Count + 3)) : 1));

    public int? BestEpoch => Best?.Epoch;

    /// <summary>The time spent on setting up, steps and validation, over all resumptions.</summary>
    public TimeSpan Elapsed { get; private set; }

    /// <summary>
    /// Finishes the current epoch and validates it. After a cancellation, the trainer can be saved or run again.
    /// </summary>
    public QdfEpoch RunEpoch(Action afterStep, CancellationToken cancellation)
    {
        _clock = Stopwatch.GetTimestamp();
        while (StepsDone < (History.Length + 1L) * StepsPerEpoch)
        {
            cancellation.ThrowIfCancellationRequested();
            _learner.Step(StepsDone++);
            if (StepsDone % StepsBetweenLossChecks == 0)
            {
                FiniteLosses();
            }

            CountTime();
            afterStep();
        }

        Dictionary<string, double> losses = FiniteLosses();
        QdfEpoch errors = _assessor.Errors(_learner.Result, cancellation);
        if (!double.IsFinite(errors.ValidationScore))
        {
            throw Diverged();
        }

        CountTime();
        History = History.Add(
            errors with
            {
                Epoch = History.Length + 1,
                Seconds = Elapsed.TotalSeconds,
                LearningRate = _learner.Recipe.Rate(StepsDone - 1),
                EnergyLoss = losses.GetValueOrDefault(Loss.Energy) / StepsPerEpoch,
                PotentialLoss = losses.TryGetValue(Loss.Potential, out double sum) ? sum / StepsPerEpoch : null,
                ForceLoss = losses.GetValueOrDefault(Loss.Force) is > 0 and double force ? force / StepsPerEpoch : null,
                DensityLoss = losses.TryGetValue(Loss.Density, out double share) ? share / StepsPerEpoch : null,
            }
        );
        _learner.ClearLosses();
        if (BestEpoch == History.Length)
        {
            _best = _learner.StoredWeights();
        }

        return History[^1];
    }

    /// <summary>
    /// The best epoch, or the current weights before any has ended. Its errors and intervals are found on request.
    /// </summary>
    public QdfModel BestModel(bool measure, CancellationToken cancellation)
    {
        var model = new QdfModel(
            Settings,
            [.. _architecture.Elements],
            [.. _architecture.Targets],
            _best ?? _learner.StoredWeights()
        )
        {
            History = History,
            InitialEpoch = InitialEpoch,
            BestEpoch = BestEpoch,
            Domain = _domain,
        };
        if (!measure)
        {
            return model;
        }

        using var weights = new WeightTensors(model.Weights, _compute.Device);
        Network network = _architecture.Build(_learner.Result.Kernels, weights);
        return model with
        {
            Metrics = _assessor.Metrics(network, cancellation),
            Calibration = new Calibrator(network, _compute, cancellation).Calibrate(_data),
        };
    }

    public TrainerState Save()
    {
        // A checkpoint of weights that are not numbers would replace one that can be resumed.
        FiniteLosses();
        var groups = _learner
            .State.Select(group => (group.Name, Arrays: group.Tensors.ToArrays()))
            .Append((Name: "best", Arrays: _best ?? []));
        var tensors = groups
            .SelectMany(group => group.Arrays.Select(array => ($"{group.Name}/{array.Key}", array.Value)))
            .ToDictionary();
        Dictionary<string, double> numbers = _learner.StepCounts.ToDictionary(
            count => $"steps/{count.Key}",
            count => (double)count.Value
        );
        (numbers["steps"], numbers["seconds"]) = (StepsDone, Elapsed.TotalSeconds);
        return new TrainerState(tensors, numbers, History);
    }

    public void Restore(TrainerState state)
    {
        foreach ((string group, WeightTensors tensors) in _learner.State)
        {
            tensors.Load((name, shape) => state.Tensor($"{group}/{name}", shape));
        }

        foreach (string name in _learner.StepCounts.Keys.ToArray())
        {
            _learner.StepCounts[name] = (long)state.Number($"steps/{name}");
        }

        (StepsDone, Elapsed, History) = (
            (long)state.Number("steps"),
            TimeSpan.FromSeconds(state.Number("seconds")),
            state.History
        );
        _best = History.IsEmpty
            ? _best
            : _architecture.Specs.ToDictionary(
                spec => spec.Name,
                spec => state.Tensor($"best/{spec.Name}", spec.Shape)
            );
    }

    public void Dispose()
    {
        _learner.Dispose();
        _compute.Dispose();
    }

    /// <summary>Fills in what the user left to us.</summary>
    internal static QdfSettings Choose(QdfSettings settings, TrainingData data, bool onGpu)
    {
        long atoms = data.Train.Sum(example => (long)example.Molecule.AtomCount);
        (int epochs, int batchSize) = ModelFamilies
            .Of(settings)
            .Schedule(data.Train.Count, atoms, (data.ForceTargetFor(settings) ?? data.DensityTarget) is not null);

        // A GPU takes as long for a small batch as for a large one. The same error is shown only for Pair with the
        // added epochs, and a small data set would be left with too few steps.
        if (onGpu && settings is { Preset: QdfPreset.Pair, BatchSize: null, Epochs: null } && data.Train.Count >= 4000)
        {
            (epochs, batchSize) = (epochs * 3 / 2, 4 * batchSize);
        }

        return settings with
        {
            Target = [.. data.Targets.Select(target => target.Name)],
            Epochs = settings.Epochs ?? epochs,
            BatchSize = settings.BatchSize ?? batchSize,
            Threads = settings.Threads ?? Environment.ProcessorCount,
        };
    }

    private Dictionary<string, double> FiniteLosses() =>
        _learner.Losses is var losses && losses.Values.All(double.IsFinite) ? losses : throw Diverged();

    private QdfException Diverged() =>
        new(
            LearningErrors.Diverged,
            $"Training diverged in epoch {History.Length + 1}: the loss is no longer a finite number. "
                + FormattableString.Invariant(
                    $"Try -LearningRate {Settings.LearningRate / 10:G3}, and check the labels for extreme values."
                )
        );

    private void CountTime()
    {
        Elapsed += Stopwatch.GetElapsedTime(_clock);
        _clock = Stopwatch.GetTimestamp();
    }
}
