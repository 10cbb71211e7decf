using Qdf.Chemistry;

namespace Qdf.Learning.Tests.Runs;

/// <summary>Lets a test act in the middle of a run.</summary>
internal sealed class Watcher : IReporter
{
    /// <summary>Called with each epoch's number as it ends.</summary>
    public Action<int>? OnEpoch { get; init; }

    /// <summary>First called after the first step.</summary>
    public Action? OnProgress { get; init; }

    public List<string> Warnings { get; } = [];

    public void Fail(QdfException problem) => throw problem;

    // The made-up molecules are all conformers of two.
    public void Warn(string message) =>
        Warnings.AddRange(message.Contains("-GroupBy", StringComparison.Ordinal) ? [] : [message]);

    public void Explain(string message)
    {
        if (message.Split(' ', '/') is ["Epoch", string number, ..])
        {
            OnEpoch?.Invoke(int.Parse(number, System.Globalization.CultureInfo.InvariantCulture));
        }
    }

    public void Progress(string activity, string status, double fraction, TimeSpan? remaining = null) =>
        OnProgress?.Invoke();
}
