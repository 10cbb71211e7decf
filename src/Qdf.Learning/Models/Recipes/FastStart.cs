namespace Qdf.Learning.Models.Recipes;

/// <summary>How the paper's layers start under the recipe Fast. Names and shapes stay the published ones.</summary>
internal static class FastStart
{
    /// <summary>A ReLU layer that keeps the size of its input, which PyTorch's initial values shrink to 0.4.</summary>
    /// <param name="input">The typical size of an input.</param>
    /// <param name="identity">
    /// The share of its input that it passes on, which lets a deep stack learn like a residual one.
    /// </param>
    public static ParameterSpec[] Layer(string name, int width, double input = 1, double identity = 0)
    {
        double spread = Math.Sqrt(2 * (1 - (identity * identity)) / width);
        double Initial(Random random, int index) =>
            (spread * random.NextNormal()) + (index % (width + 1) == 0 ? identity : 0);
        return
        [
            new ParameterSpec($"{name}.weight", [width, width], Initial) { IsHidden = true }.Times(1 / input),
            new ParameterSpec($"{name}.bias", [width], (random, _) => 0.3 * random.NextNormal() * (1 - identity)),
        ];
    }

    public static IEnumerable<ParameterSpec> Stack(string name, int layers, int width, double input) =>
        Enumerable
            .Range(0, layers)
            .SelectMany(l => l == 0 ? Layer($"{name}.0", width, input) : Layer($"{name}.{l}", width, identity: 0.9));

    /// <summary>The output starts at zero.</summary>
    /// <param name="summed">
    /// Its scale where a molecule's rows are summed: the more rows, the more slowly it must learn.
    /// </param>
    public static ParameterSpec[] Output(Architecture architecture, double summed)
    {
        double rate = architecture.Targets.Any(target => target.GrowsWithSize) ? summed : 1;
        RowKey[] targets = architecture.TargetRows;
        return
        [
            ParameterSpec.Table("W_property.weight", targets, architecture.Settings.Dimension, (_, _) => 0).Times(rate),
            new ParameterSpec("W_property.bias", [targets.Length], (_, _) => 0) { RowKeys = targets },
        ];
    }
}
