namespace Qdf.Chemistry.Formats;

/// <summary>Walks through the words of a line without allocating.</summary>
internal ref struct Words(ReadOnlySpan<char> line)
{
    private ReadOnlySpan<char> _rest = line;

    public readonly ReadOnlySpan<char> Rest => _rest.Trim();

    /// <summary>Text from a file, cut short and made printable for a message.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        const int Longest = 60;
        string shown = text.Length > Longest ? $"{text[..Longest]}..." : text.ToString();
        return $"'{string.Concat(shown.Select(letter => char.IsControl(letter) ? ' ' : letter))}'";
    }

    /// <summary>The first few of many names, for a message.</summary>
    public static string Some(IEnumerable<string> names)
    {
        const int Shown = 5;
        string[] all = [.. names];
        string more = all.Length > Shown ? $" and {all.Length - Shown} more" : "";
        return string.Join(", ", all.Take(Shown).Select(name => Quote(name))) + more;
    }

    public static string[] WordsOf(ReadOnlySpan<char> line) =>
        line.ToString().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    public static bool Same(ReadOnlySpan<char> a, string b) => a.Equals(b, StringComparison.OrdinalIgnoreCase);

    public static bool Holds(ReadOnlySpan<char> text, string part) =>
        text.Contains(part, StringComparison.OrdinalIgnoreCase);

    /// <summary>The next word, or nothing at the end of the line.</summary>
    public ReadOnlySpan<char> Next()
    {
        ReadOnlySpan<char> text = _rest.TrimStart();
        int length = 0;
        while (length < text.Length && !char.IsWhiteSpace(text[length]))
        {
            length++;
        }

        _rest = text[length..];
        return text[..length];
    }
}
