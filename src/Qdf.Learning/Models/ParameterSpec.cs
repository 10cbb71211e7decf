using Qdf.Learning.Fields;

namespace Qdf.Learning.Models;

/// <summary>What one row of a weight tensor belongs to.</summary>
internal readonly record struct RowKey(string? Element = null, string? Shell = null, string? Target = null)
{
    public static RowKey[] Of(OrbitalBasis basis) =>
        [.. basis.Functions.Select(function => new RowKey(function.Element, function.Shell))];
}

/// <summary>The name, shape and initial values of one weight tensor, and how the optimiser treats it.</summary>
/// <param name="Name">The key in a model file.</param>
/// <param name="Shape">Row-major.</param>
/// <param name="Initial">Draws the value at a flat index.</param>
internal sealed record ParameterSpec(string Name, long[] Shape, Func<Random, int, double> Initial)
{
    /// <summary>What each row stands for, where rows come and go with elements or targets.</summary>
    public IReadOnlyList<RowKey>? RowKeys { get; init; }

    /// <summary>A matrix between two hidden layers, which Muon may update and weight decay shrinks.</summary>
    public bool IsHidden { get; init; }

    /// <summary>Training leaves it as the initial model has it.</summary>
    public bool IsFrozen { get; init; }

    public double RateFactor { get; init; } = 1;

    public int Size => (int)Shape.Aggregate((a, b) => a * b);

    public static ParameterSpec Table(
        string name,
        IReadOnlyList<RowKey> rows,
        int columns,
        Func<Random, int, double> initial
    ) => new(name, [rows.Count, columns], initial) { RowKeys = rows };

    /// <summary>PyTorch's initial values for a linear layer.</summary>
    public static ParameterSpec Matrix(string name, int inputs, int outputs) =>
        new($"{name}.weight", [outputs, inputs], (random, _) => ((2 * random.NextDouble()) - 1) / Math.Sqrt(inputs));

    public static ParameterSpec Hidden(string name, int inputs, int outputs) =>
        Matrix(name, inputs, outputs) with
        {
            IsHidden = true,
        };

    public static ParameterSpec[] Linear(
        string name,
        int inputs,
        int outputs,
        IReadOnlyList<RowKey>? rows = null,
        bool hidden = false
    )
    {
        ParameterSpec weight = Matrix(name, inputs, outputs) with { RowKeys = rows };
        return [weight with { IsHidden = hidden }, weight with { Name = $"{name}.bias", Shape = [outputs] }];
    }

    public static IEnumerable<ParameterSpec> Stack(string name, int layers, int width, bool hidden = false) =>
        Enumerable.Range(0, layers).SelectMany(l => Linear($"{name}.{l}", width, width, hidden: hidden));

    /// <summary>
    /// The same tensor in a unit this many times as large, as it needs where its input is that much smaller than 1.
    /// </summary>
    public ParameterSpec Times(double gain) =>
        this with
        {
            Initial = (random, index) => gain * Initial(random, index),
            RateFactor = gain * RateFactor,
        };

    public WeightArray Draw(Random random) =>
        new(Shape, [.. Enumerable.Range(0, Size).Select(index => (float)Initial(random, index))]);
}
