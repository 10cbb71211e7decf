using System.Collections.Immutable;
using System.Diagnostics;
using Qdf.Chemistry;
using Qdf.Learning.Models;
using Qdf.Learning.Models.Recipes;
using Qdf.Learning.Prediction;
using Qdf.Learning.Runtime;
using Qdf.Learning.Settings;

namespace Qdf.Learning.Training;

/// <summary>Trains any preset epoch by epoch and remembers the best one. It can be saved and restored between any two steps.</summary>
internal sealed class Trainer : IDisposable
{
    private const int StepsBetweenLossChecks = 64;

    private readonly TrainingData _data;
    private readonly Compute _compute;
    private readonly Architecture _architecture;
    private readonly Learner _learner;
    private readonly double[] _spreads;
    private readonly TrainingDomain _domain;
    private Dictionary<string, WeightArray>? _best;
    private long _clock = Stopwatch.GetTimestamp();

    public Trainer(TrainingData data, QdfSettings settings, QdfModel? initialModel = null, CancellationToken cancellation = default)
    {
        _data = data;
        Settings = Choose(settings, data);
        StepsPerEpoch = BatchSource.StepsPerEpoch(data.Train.Count, Settings);
        _compute = Compute.For(Settings.Device, Settings.Threads, Settings.Kernels);
        try
        {
            var start = new StartingPoint(data, Settings, initialModel, _compute, cancellation);
            cancellation.ThrowIfCancellationRequested();
            (_architecture, _spreads) = (start.Architecture, start.Spreads);
            _learner = new Learner(start, data.Train, _compute);
        }
        catch
        {
            _compute.Dispose();
            throw;
        }

        _domain = TrainingDomain.Of([.. data.Train.Select(example => example.Molecule)], initialModel?.Domain);
        CountTime();
    }

    /// <summary>With the epochs, batch size, threads and targets filled in.</summary>
    public QdfSettings Settings { get; }

    public int StepsPerEpoch { get; }

    public long StepsDone { get; private set; }

    public ImmutableArray<QdfEpoch> History { get; private set; } = [];

    public int? BestEpoch => History.MinBy(epoch => epoch.ValidationScore)?.Epoch;

    /// <summary>The time spent on setting up, steps and validation, over all resumptions.</summary>
    public TimeSpan Elapsed { get; private set; }

    /// <summary>Finishes the current epoch and validates it. After a cancellation, the trainer can be saved or run again.</summary>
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
        Evaluation validation = Evaluation.Of(new Inference(_learner.Result, _compute), _data.Validation, cancellation);
        ImmutableArray<double> mae = [.. _data.Targets.Select((_, t) => validation[Metric.Mae, t]!.Value)];
        double score = mae.Length == 1 ? mae[0] : mae.Zip(_spreads, (error, spread) => error / spread).Average();
        if (!double.IsFinite(score))
        {
            throw Diverged();
        }

        CountTime();
        double? Mean(string loss) => losses.TryGetValue(loss, out double sum) ? sum / StepsPerEpoch : null;
        double rate = _learner.Recipe.Rate(StepsDone - 1);
        History = History.Add(
            new QdfEpoch(History.Length + 1, Elapsed.TotalSeconds, rate, Mean(Loss.Energy)!.Value, Mean(Loss.Potential), score, mae));
        _learner.ClearLosses();
        if (BestEpoch == History.Length)
        {
            _best = _learner.StoredWeights();
        }

        return History[^1];
    }

    /// <summary>The best epoch, or the current weights before any has ended. Its errors and intervals are found on request.</summary>
    public QdfModel BestModel(bool measure, CancellationToken cancellation)
    {
        var model = new QdfModel(Settings, [.. _architecture.Elements], [.. _architecture.Targets], _best ?? _learner.StoredWeights())
        {
            History = History,
            BestEpoch = BestEpoch,
            Domain = _domain,
        };
        if (!measure)
        {
            return model;
        }

        using var weights = new WeightTensors(model.Weights, _compute.Device);
        Network network = _architecture.Build(_compute.Kernels, weights);
        var inference = new Inference(network, _compute);
        Evaluation validation = Evaluation.Of(inference, _data.Validation, cancellation);
        Evaluation test = Evaluation.Of(inference, _data.Test, cancellation);
        QdfMetric Row(QdfTarget target, int t) => new(
            target.Name,
            target.Unit,
            validation[Metric.Mae, t]!.Value,
            validation[Metric.Rmse, t]!.Value,
            test[Metric.Mae, t],
            test[Metric.Rmse, t],
            _data.Train.Count,
            _data.Validation.Count,
            _data.Test.Count);
        return model with
        {
            Metrics = [.. model.Targets.Select(Row)],
            Calibration = new Calibrator(network, _compute, cancellation).Calibrate(_data),
        };
    }

    public TrainerState Save()
    {
        // A checkpoint of weights that are not numbers would replace one that can be resumed.
        FiniteLosses();
        var groups = _learner.State.Select(group => (group.Name, Arrays: group.Tensors.ToArrays()))
            .Append((Name: "best", Arrays: _best ?? []));
        var tensors = groups.SelectMany(group => group.Arrays.Select(array => ($"{group.Name}/{array.Key}", array.Value))).ToDictionary();
        Dictionary<string, double> numbers = _learner.StepCounts.ToDictionary(count => $"steps/{count.Key}", count => (double)count.Value);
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

        (StepsDone, Elapsed, History) = ((long)state.Number("steps"), TimeSpan.FromSeconds(state.Number("seconds")), state.History);
        _best = History.IsEmpty
            ? null
            : _architecture.Specs.ToDictionary(spec => spec.Name, spec => state.Tensor($"best/{spec.Name}", spec.Shape));
    }

    public void Dispose()
    {
        _learner.Dispose();
        _compute.Dispose();
    }

    /// <summary>Fills in what the user left to us. Larger data sets take fewer passes, so that time grows slower than their size.</summary>
    private static QdfSettings Choose(QdfSettings settings, TrainingData data) => settings with
    {
        Target = [.. data.Targets.Select(target => target.Name)],
        Epochs = settings.Epochs ?? (int)Math.Clamp(10 * Math.Round(5 * Math.Pow(data.Train.Count / 12_000.0, -0.4)), 10, 300),
        BatchSize = settings.BatchSize ?? data.Train.Count switch { < 4000 => 16, < 50_000 => 32, _ => 64 },
        Threads = settings.Threads ?? Environment.ProcessorCount,
    };

    private Dictionary<string, double> FiniteLosses() =>
        _learner.Losses is var losses && losses.Values.All(double.IsFinite) ? losses : throw Diverged();

    private QdfException Diverged() => new(
        LearningErrors.Diverged,
        $"Training diverged in epoch {History.Length + 1}: the loss is no longer a finite number. "
            + FormattableString.Invariant($"Try -LearningRate {Settings.LearningRate / 10:G3}, and check the labels for extreme values."));

    private void CountTime()
    {
        Elapsed += Stopwatch.GetElapsedTime(_clock);
        _clock = Stopwatch.GetTimestamp();
    }
}
