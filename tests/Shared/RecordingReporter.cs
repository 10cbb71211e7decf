using Qdf.Chemistry;

namespace Qdf.Testing;

/// <summary>Keeps everything that an operation reports.</summary>
internal sealed class RecordingReporter : IReporter
{
    public List<QdfException> Failures { get; } = [];

    public List<string> Warnings { get; } = [];

    public List<string> Explanations { get; } = [];

    public List<(string Activity, double Fraction)> Steps { get; } = [];

    public void Fail(QdfException problem) => Failures.Add(problem);

    public void Warn(string message) => Warnings.Add(message);

    public void Explain(string message) => Explanations.Add(message);

    public void Progress(string activity, string status, double fraction, TimeSpan? remaining = null) =>
        Steps.Add((activity, fraction));
}
