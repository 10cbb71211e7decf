using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using Qdf.Learning.Kernels.Fused;

namespace Qdf.Benchmarks;

/// <summary>Prints each figure as it is measured, and writes them all as JSON.</summary>
internal sealed class Report
{
    private readonly JsonObject _figures;

    public Report(string data)
    {
        string machine =
            $"{RuntimeInformation.RuntimeIdentifier}, {Environment.ProcessorCount} threads, "
            + $"{FusedKernels.Instructions}";
        _figures = new JsonObject
        {
            ["version"] = 2,
            ["data"] = data,
            ["machine"] = machine,
        };
        Console.WriteLine($"Benchmark on {data} ({machine})");
    }

    /// <summary>Null stands for a goal that was not reached.</summary>
    public double Add(string key, string label, double? value, string unit)
    {
        _figures[key] = value;
        Console.WriteLine(
            $"{label, -42}{value?.ToString(value >= 100 ? "N0" : "G3", null) ?? "not reached", 12}  {unit}"
        );
        return value ?? double.NaN;
    }

    public double Rate(string key, string label, double value) => Add(key, label, value, "molecules/s");

    public void Aim(string key, double? value, string aim) => Add(key, key, value, $"(aim: {aim})");

    public void Write(string path) =>
        File.WriteAllText(path, _figures.ToJsonString(new JsonSerializerOptions { WriteIndented = true }));
}
