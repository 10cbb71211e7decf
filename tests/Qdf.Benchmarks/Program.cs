using Qdf.Benchmarks;
using Qdf.Learning.Runtime;

// Arguments: the built module's folder, pwsh (or pwsh.dll), the JSON file to write, and the parts to run, or none for
// all.
TorchRuntime.Load();
var work = Workload.Load();
var module = new ModuleRunner(args[0], args[1]);
var report = new Report(work.Name);
(string Name, Action Run)[] parts =
[
    ("Training", () => TrainingFigures.Add(report, work)),
    ("Prediction", () => PredictionFigures.Add(report, work, module)),
    ("Forces", () => ForceFigures.Add(report, module)),
    ("Density", () => DensityFigures.Add(report, module)),
    ("Jobs", () => JobFigures.Add(report, module)),
    ("Gpu", () => GpuFigures.Add(report, work, module)),
];
foreach ((string name, Action run) in parts)
{
    if (args.Length == 3 || args.Skip(3).Contains(name, StringComparer.OrdinalIgnoreCase))
    {
        run();
    }
}

report.Write(args[2]);
