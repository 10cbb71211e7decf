using System.Text;

namespace Qdf.Chemistry.Formats;

/// <summary>The key=value pairs of an extended XYZ comment line. Words without a value are passed over.</summary>
internal ref struct KeyValues(ReadOnlySpan<char> line)
{
    private ReadOnlySpan<char> _rest = line;

    /// <summary>A key or value in the form that reads back as the same text, here and in ASE.</summary>
    public static string Escape(string text) =>
        text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '-' or '.' or '/' or '+')
            ? text
            : $"\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";

    public bool Next(out ReadOnlySpan<char> key, out ReadOnlySpan<char> value)
    {
        while (!(_rest = _rest.TrimStart()).IsEmpty)
        {
            key = Take(stopAtEquals: true);
            if (_rest.TrimStart() is ['=', .. var after])
            {
                _rest = after.TrimStart();

                // In "a= b=1" the value of a is empty.
                KeyValues ahead = this;
                _ = ahead.Take(stopAtEquals: true);
                value = _rest.Length < after.Length && ahead._rest is ['=', ..] ? [] : Take(stopAtEquals: false);
                return true;
            }
        }

        key = value = [];
        return false;
    }

    /// <summary>The words between the last value and the next key.</summary>
    public readonly ReadOnlySpan<char> BareWords()
    {
        KeyValues ahead = this;
        int length = 0;
        while (!(ahead._rest = ahead._rest.TrimStart()).IsEmpty)
        {
            _ = ahead.Take(stopAtEquals: true);
            if (ahead._rest.TrimStart() is ['=', ..])
            {
                break;
            }

            length = _rest.Length - ahead._rest.Length;
        }

        return _rest[..length].Trim();
    }

    private ReadOnlySpan<char> Take(bool stopAtEquals)
    {
        ReadOnlySpan<char> text = _rest;
        int kind = text is [var opening, ..] ? (stopAtEquals ? "\"" : "\"'{[").IndexOf(opening) : -1;
        if (kind >= 0)
        {
            return TakeUntil("\"'}]"[kind]);
        }

        ReadOnlySpan<char> word = new Words(text).Next();
        word = stopAtEquals && word.IndexOf('=') is >= 0 and int sign ? word[..sign] : word;
        _rest = text[word.Length..];
        return word.TrimEnd(",;");
    }

    private string TakeUntil(char closing)
    {
        var plain = new StringBuilder();
        int end = 1;
        for (int depth = 0; end < _rest.Length && (_rest[end] != closing || depth > 0); end++)
        {
            // Brackets nest, as in a matrix.
            depth += closing == ']' && _rest[end] is '[' or ']' ? (_rest[end] == '[' ? 1 : -1) : 0;
            plain.Append(_rest[_rest[end] == '\\' && end + 1 < _rest.Length ? ++end : end]);
        }

        _rest = _rest[Math.Min(end + 1, _rest.Length)..];
        return plain.ToString();
    }
}
