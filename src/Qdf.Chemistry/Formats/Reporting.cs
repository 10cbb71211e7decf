using System.Runtime.CompilerServices;

namespace Qdf.Chemistry.Formats;

/// <summary>What is said of single molecules, of which there may be millions.</summary>
internal static class Reporting
{
    private const int Shown = 3;

    // Counted by reporter, because one command may be piped thousands of files, each a read of its own.
    private static readonly ConditionalWeakTable<IReporter, Dictionary<string, long>> Counts = [];
    private static readonly ConditionalWeakTable<IReporter, HashSet<string>> Said = [];

    /// <summary>Reports why a molecule is left out, and gives null in its place.</summary>
    public static QdfMolecule? LeaveOut(this IReporter reporter, QdfMolecule molecule, string errorId, string cause)
    {
        reporter.Fail(LeftOut(molecule.Id, errorId, cause, molecule.Source));
        return null;
    }

    /// <param name="location">Where it first applied. It does not make the message a new one.</param>
    public static void WarnOnce(this IReporter reporter, string message, SourceLocation? location = null)
    {
        if (Said.GetOrCreateValue(reporter) is { Count: < 100 } said && said.Add(message))
        {
            reporter.WarnOf("notes on labels", location, message);
        }
    }

    public static void WarnOfSpin(this IReporter reporter, QdfMolecule molecule)
    {
        if (molecule.Multiplicity > 1)
        {
            string cause = $"{Quote(molecule.Id)} has unpaired electrons. No model sees the spin state.";
            reporter.WarnOf("open-shell molecules", molecule.Source, cause);
        }
    }

    /// <summary>Shows the first few warnings of a kind, and after that only their count at each power of ten.</summary>
    /// <param name="kind">What is counted, in the plural.</param>
    public static void WarnOf(this IReporter reporter, string kind, SourceLocation? location, string cause)
    {
        Dictionary<string, long> counts = Counts.GetOrCreateValue(reporter);
        long count = counts[kind] = counts.GetValueOrDefault(kind) + 1;
        if (count == Shown + 1 || (count >= 100 && double.IsInteger(Math.Log10(count))))
        {
            reporter.Warn($"{count} {kind} so far. -Verbose lists the rest.");
        }

        Action<string> tell = count <= Shown ? reporter.Warn : reporter.Explain;
        tell(location is null ? cause : $"{location}: {cause}");
    }
}
