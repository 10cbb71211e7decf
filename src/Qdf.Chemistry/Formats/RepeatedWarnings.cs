using System.Runtime.CompilerServices;

namespace Qdf.Chemistry.Formats;

/// <summary>Shows the first few warnings of a kind, and after that only their count at each power of ten.</summary>
internal sealed class RepeatedWarnings(IReporter reporter)
{
    private const int Shown = 3;

    // Counted by reporter, because one command may be piped thousands of files, each a read of its own.
    private static readonly ConditionalWeakTable<IReporter, RepeatedWarnings> ByReporter = [];

    private readonly Dictionary<string, long> _counts = [];

    public static RepeatedWarnings For(IReporter reporter) => ByReporter.GetValue(reporter, key => new RepeatedWarnings(key));

    /// <param name="kind">What is counted, in the plural.</param>
    public void Add(string kind, string message)
    {
        long count = _counts[kind] = _counts.GetValueOrDefault(kind) + 1;
        if (count <= Shown)
        {
            reporter.Warn(message);
            return;
        }

        if (count == Shown + 1 || (count >= 100 && double.IsInteger(Math.Log10(count))))
        {
            reporter.Warn($"{count} {kind} so far. -Verbose lists the rest.");
        }

        reporter.Explain(message);
    }
}
