using System.Collections.Immutable;
using Qdf.Chemistry;
using Qdf.Learning.Models;

namespace Qdf.Learning.Training;

/// <summary>All that a trainer on the same data and settings needs to go on, bit for bit, from any step.</summary>
internal sealed record TrainerState(
    IReadOnlyDictionary<string, WeightArray> Tensors,
    IReadOnlyDictionary<string, double> Numbers,
    ImmutableArray<QdfEpoch> History
)
{
    public WeightArray Tensor(string name, long[] shape) =>
        Tensors.GetValueOrDefault(name) is { } array && array.Shape.SequenceEqual(shape) ? array : throw Mismatch(name);

    public double Number(string name) => Numbers.TryGetValue(name, out double value) ? value : throw Mismatch(name);

    private static QdfException Mismatch(string name) =>
        new(
            LearningErrors.CheckpointMismatch,
            $"The checkpoint does not fit this model: its '{name}' is missing or has another size."
        );
}
