using System.Runtime.CompilerServices;

namespace Qdf.Chemistry.Formats;

/// <summary>Shows the first few warnings of a kind, and after that only their count at each power of ten.</summary>
internal sealed class RepeatedWarnings(IReporter reporter)
{
    private const int Shown = 3;

    // Counted by reporter, because one command may be piped thousands of files, each a read of its own.
    private static readonly ConditionalWeakTable<IReporter, RepeatedWarnings> ByReporter = [];

    private readonly Dictionary<string, long> _counts = [];
    private readonly HashSet<string> _said = [];

    public static RepeatedWarnings For(IReporter reporter) =>
        ByReporter.GetValue(reporter, key => new RepeatedWarnings(key));

    /// <param name="location">Where it first applied. It does not make the message a new one.</param>
    public void Once(string message, SourceLocation? location = null)
    {
        if (_said.Count < 100 && _said.Add(message))
        {
            Add("notes on labels", location, message);
        }
    }

    public void State(SourceLocation? location, string id, int charge, int? multiplicity)
    {
        if (charge != 0)
        {
            string cause =
                $"{Words.Quote(id)} has a charge of {charge}. Only a Polar model that was trained on several charges, such as organic, sees that.";
            Add("charged molecules", location, cause);
        }

        if (multiplicity > 1)
        {
            string cause = $"{Words.Quote(id)} has unpaired electrons. No model sees the spin state.";
            Add("open-shell molecules", location, cause);
        }
    }

    public void UnknownSplit(SourceLocation location, ReadOnlySpan<char> text) =>
        Add(
            "unknown splits",
            $"{location}: The split {Words.Quote(text)} is not train, validation or test, and is ignored."
        );

    public void Add(string kind, SourceLocation? location, string cause) =>
        Add(kind, location is null ? cause : $"{location}: {cause}");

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
