using System.Collections.Immutable;
using System.Diagnostics;
using Qdf.Chemistry;
using Qdf.Learning.Models;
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
        Settings = Recipe.Resolve(settings, data.Train.Count) with { Target = [.. data.Targets.Select(target => target.Name)] };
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

        (double energy, double potential) = FiniteLosses();
        ImmutableArray<double> mae = [.. Errors(_learner.Result, _data.Validation, cancellation).Select(errors => errors.Mae)];
        double score = mae.Length == 1 ? mae[0] : mae.Zip(_spreads, (error, spread) => error / spread).Average();
        if (!double.IsFinite(score))
        {
            throw Diverged();
        }

        CountTime();
        double? meanPotential = _learner.Result is FieldNetwork && Settings.HkWeight > 0 ? potential / StepsPerEpoch : null;
        History = History.Add(new QdfEpoch(History.Length + 1, Elapsed.TotalSeconds, _learner.Recipe.Rate(StepsDone - 1), energy / StepsPerEpoch, meanPotential, score, mae));
        _learner.ClearLosses();
        if (BestEpoch == History.Length)
        {
            _best = _learner.StoredWeights();
        }

        return History[^1];
    }

    /// <summary>The best epoch, or the current weights before any has ended. Its errors are measured on request.</summary>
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
        (double Mae, double Rmse)[] validation = Errors(network, _data.Validation, cancellation);
        (double Mae, double Rmse)[]? test = _data.Test.Count == 0 ? null : Errors(network, _data.Test, cancellation);
        return model with
        {
            Metrics = [.. model.Targets.Select((target, t) => new QdfMetric(
                target.Name, target.Unit, validation[t].Mae, validation[t].Rmse, test?[t].Mae, test?[t].Rmse, _data.Train.Count, _data.Validation.Count, _data.Test.Count))],
        };
    }

    public TrainerState Save()
    {
        // A checkpoint of weights that are not numbers would replace one that can be resumed.
        FiniteLosses();
        var groups = _learner.State.Select(group => (group.Name, Arrays: group.Tensors.ToArrays())).Append((Name: "best", Arrays: _best ?? []));
        Dictionary<string, double> numbers = _learner.StepCounts.ToDictionary(count => $"steps/{count.Key}", count => (double)count.Value);
        (numbers["steps"], numbers["seconds"]) = (StepsDone, Elapsed.TotalSeconds);
        return new TrainerState(groups.SelectMany(group => group.Arrays.Select(array => ($"{group.Name}/{array.Key}", array.Value))).ToDictionary(), numbers, History);
    }

    public void Restore(TrainerState state)
    {
        QdfException Mismatch(string name) => new(LearningErrors.CheckpointMismatch, $"The checkpoint does not fit this model: its '{name}' is missing or has another size.");
        WeightArray Tensor(string name, long[] shape) => state.Tensors.GetValueOrDefault(name) is { } array && array.Shape.SequenceEqual(shape) ? array : throw Mismatch(name);
        double Number(string name) => state.Numbers.TryGetValue(name, out double value) ? value : throw Mismatch(name);

        foreach ((string group, WeightTensors tensors) in _learner.State)
        {
            tensors.Load((name, shape) => Tensor($"{group}/{name}", shape));
        }

        foreach (string name in _learner.StepCounts.Keys.ToArray())
        {
            _learner.StepCounts[name] = (long)Number($"steps/{name}");
        }

        (StepsDone, Elapsed, History) = ((long)Number("steps"), TimeSpan.FromSeconds(Number("seconds")), state.History);
        _best = History.IsEmpty ? null : _architecture.Specs.ToDictionary(spec => spec.Name, spec => Tensor($"best/{spec.Name}", spec.Shape));
    }

    public void Dispose()
    {
        _learner.Dispose();
        _compute.Dispose();
    }

    private (double Mae, double Rmse)[] Errors(Network network, IReadOnlyList<LabelledMolecule> examples, CancellationToken cancellation)
    {
        double[][] predicted = new Inference(network, _compute).Predict([.. examples.Select(example => example.Molecule)], cancellation);
        return
        [
            .. from t in Enumerable.Range(0, _data.Targets.Count)
               let errors = examples.Select((example, m) => predicted[m][t] - example.Labels[t]).ToArray()
               select (errors.Average(Math.Abs), Math.Sqrt(errors.Average(error => error * error))),
        ];
    }

    private (double Energy, double Potential) FiniteLosses()
    {
        (double energy, double potential) = _learner.Losses;
        return double.IsFinite(energy + potential) ? (energy, potential) : throw Diverged();
    }

    private QdfException Diverged() => new(
        LearningErrors.Diverged,
        FormattableString.Invariant($"Training diverged in epoch {History.Length + 1}: the loss is no longer a finite number. Try -LearningRate {Settings.LearningRate / 10:G3}, and check the labels for extreme values."));

    private void CountTime()
    {
        Elapsed += Stopwatch.GetElapsedTime(_clock);
        _clock = Stopwatch.GetTimestamp();
    }
}
