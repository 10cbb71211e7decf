using Qdf.Learning.Kernels;
using Qdf.Learning.Models;
using Qdf.Learning.Runtime;
using static Qdf.Learning.Training.WeightLayout;
using static TorchSharp.torch;

namespace Qdf.Learning.Training;

/// <summary>The weights being learned and what Adam and Muon remember about them.</summary>
internal sealed class Optimizer : IDisposable
{
    private readonly double _weightDecay;
    private readonly Compute _compute;
    private readonly WeightLayout _layout;
    private readonly WeightBank _all;
    private readonly WeightTensors _momentum,
        _variance;
    private readonly WeightTensors? _average;
    private readonly Dictionary<(int Start, int Count), WeightBank> _banks = [];
    private readonly Dictionary<Slot, Tensor> _paddings;

    public Optimizer(
        Architecture architecture,
        IReadOnlyDictionary<string, WeightArray> initial,
        bool averages,
        Compute compute
    )
    {
        using var scope = NewDisposeScope();
        (_weightDecay, _compute) = (architecture.Settings.WeightDecay, compute);
        _layout = new WeightLayout(architecture.Specs, architecture.Settings.Optimizer, compute.SavesCalls);
        Tensor Fill(Func<Slot, IEnumerable<float>> values) =>
            _layout.Fill(compute.Device, values).DetachFromDisposeScope();
        Tensor Initial() => Fill(slot => initial[slot.Spec.Name].Values);
        static float Rate(Slot slot) =>
            (float)(
                slot.Spec.RateFactor
                * (slot.Matrix is null ? 1 : UpdateRule.MuonScale(slot.Spec.Shape[0], slot.Spec.Shape[1]))
            );

        Tensor rates = Fill(slot => Enumerable.Repeat(Rate(slot), slot.Size));
        _all = new WeightBank(Initial(), rates, Fill(_ => []), Fill(_ => []), averages ? Initial() : null);
        Weights = _layout.Views(_all.Values, learned: true);
        (_momentum, _variance) = (
            _layout.Views(_all.Momentum),
            _layout.Views(_all.Variance!, only: slot => slot.Matrix is null)
        );
        _average = _all.Average is null ? null : _layout.Views(_all.Average);
        _paddings = _layout
            .Slots.Where(slot => slot.Size > slot.Spec.Size)
            .ToDictionary(
                slot => slot,
                slot =>
                    zeros(slot.Matrix!.Value.Rows - slot.Spec.Shape[0], slot.Spec.Shape[1], device: compute.Device)
                        .DetachFromDisposeScope()
            );
        Parameters = [.. architecture.Specs.Select(spec => Weights[spec.Name].requires_grad_(!spec.IsFrozen))];
        Steps = architecture.Specs.ToDictionary(spec => spec.Name, _ => 0L);
    }

    public WeightTensors Weights { get; }

    /// <summary>The same in the order of their specifications.</summary>
    public Tensor[] Parameters { get; }

    /// <summary>The weights to validate and to keep: their running average where there is one.</summary>
    public WeightTensors Result => _average ?? Weights;

    /// <summary>Each tensor counts its own steps, since one that a loss does not reach takes none.</summary>
    public Dictionary<string, long> Steps { get; }

    public IEnumerable<(string Name, WeightTensors Tensors)> State =>
        [
            ("weights", Weights),
            ("momentum", _momentum),
            ("variance", _variance),
            .. _average is null ? [] : new[] { ("average", _average) },
        ];

    /// <param name="gradients">One for each of <see cref="Parameters"/>. Null leaves that one as it is.</param>
    public void Update(Tensor?[] gradients, double rate, UpdateRule rule)
    {
        List<List<Slot>> runs = [];
        foreach (Slot slot in _layout.Slots.Where(slot => gradients[slot.Index] is not null))
        {
            long step = ++Steps[slot.Spec.Name];
            if (
                runs is not [.., [.., Slot last]]
                || (last.Start + last.Size, last.Kind, Steps[last.Spec.Name]) != (slot.Start, slot.Kind, step)
            )
            {
                runs.Add([]);
            }

            runs[^1].Add(slot);
        }

        WeightUpdate Of(List<Slot> run) =>
            new(
                Bank(run),
                Joined(run, gradients),
                Steps[run[0].Spec.Name],
                rate,
                run[0].Spec.IsHidden ? _weightDecay : 0
            );
        _compute.Kernels.Update(runs.ConvertAll(Of), rule);
    }

    public void Dispose()
    {
        IEnumerable<IDisposable> views = [.. State.Select(group => group.Tensors), .. _banks.Values];
        views.Concat(_paddings.Values).Append(_all).ToList().ForEach(owned => owned.Dispose());
    }

    private Tensor Joined(List<Slot> run, Tensor?[] gradients) =>
        run[0].Matrix is var (rows, columns)
            ? cat([
                    .. run.SelectMany(slot => new[] { gradients[slot.Index], _paddings.GetValueOrDefault(slot) })
                        .OfType<Tensor>(),
                ])
                .view(run.Count, rows, columns)
            : cat([
                .. run.Select(slot => gradients[slot.Index]!)
                    .Select(gradient => gradient.dim() == 1 ? gradient : gradient.flatten()),
            ]);

    private WeightBank Bank(List<Slot> run)
    {
        if (!_banks.TryGetValue((run[0].Start, run.Count), out WeightBank? bank))
        {
            int size = run.Sum(slot => slot.Size);
            long[] shape = run[0].Matrix is var (rows, columns) ? [run.Count, rows, columns] : [size];
            Tensor? Part(Tensor? flat) => flat?.narrow(0, run[0].Start, size).view(shape).DetachFromDisposeScope();
            Tensor? variance = run[0].Matrix is null ? Part(_all.Variance) : null;
            bank = new WeightBank(
                Part(_all.Values)!,
                Part(_all.Rates)!,
                Part(_all.Momentum)!,
                variance,
                Part(_all.Average)
            );
            _banks[(run[0].Start, run.Count)] = bank;
        }

        return bank;
    }
}
