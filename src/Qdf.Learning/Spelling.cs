namespace Qdf.Learning;

/// <summary>Matches names as people type them.</summary>
internal static class Spelling
{
    /// <summary>LearningRate, learning_rate and learning-rate are the same name.</summary>
    public static bool Same(string a, string b) => Fold(a) == Fold(b);

    public static string Fold(string name) =>
        string.Concat(name.Where(letter => letter is not ('_' or '-' or ' '))).ToUpperInvariant();

    /// <summary>A sentence that offers the nearest of the names, or lists them when none is near.</summary>
    public static string Suggest(string typed, IEnumerable<string> names)
    {
        string folded = Fold(typed);
        string[] all = [.. names];
        string? nearest = all.Select(name => (name, distance: Distance(folded, Fold(name))))
            .Where(entry =>
                entry.distance <= Math.Max(1, entry.name.Length / 3)
                || (folded.Length >= 3 && Fold(entry.name).Contains(folded, StringComparison.Ordinal))
            )
            .OrderBy(entry => entry.distance)
            .Select(entry => entry.name)
            .FirstOrDefault();
        return nearest is null ? $"Choose from {string.Join(", ", all)}." : $"Did you mean '{nearest}'?";
    }

    /// <summary>Levenshtein's edit distance.</summary>
    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                (diagonal, row[j]) = (
                    row[j],
                    Math.Min(diagonal + (letter == b[j - 1] ? 0 : 1), Math.Min(row[j], row[j - 1]) + 1)
                );
            }
        }

        return row[^1];
    }
}
