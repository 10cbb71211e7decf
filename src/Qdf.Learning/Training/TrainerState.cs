using System.Collections.Immutable;
using Qdf.Learning.Models;

namespace Qdf.Learning.Training;

/// <summary>All that a trainer on the same data and settings needs to go on, bit for bit, from any step.</summary>
internal sealed record TrainerState(
    IReadOnlyDictionary<string, WeightArray> Tensors,
    IReadOnlyDictionary<string, double> Numbers,
    ImmutableArray<QdfEpoch> History);
