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
            : $"\"{text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";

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

    private static ReadOnlySpan<char> Unescape(ReadOnlySpan<char> text)
    {
        if (!text.Contains('\\'))
        {
            return text;
        }

        var plain = new StringBuilder();
        for (int i = 0; i < text.Length; i++)
        {
            plain.Append(text[text[i] == '\\' && i + 1 < text.Length ? ++i : i]);
        }

        return plain.ToString();
    }

    private ReadOnlySpan<char> Take(bool stopAtEquals)
    {
        ReadOnlySpan<char> text = _rest;
        char closing = text switch
        {
            ['"', ..] => '"',
            ['\'', ..] when !stopAtEquals => '\'',
            ['{', ..] when !stopAtEquals => '}',
            ['[', ..] when !stopAtEquals => ']',
            _ => '\0',
        };
        int end = 0;
        if (closing != '\0')
        {
            // Brackets nest, as in a matrix.
            int depth = 0;
            for (end = 1; end < text.Length && (text[end] != closing || depth > 0); end++)
            {
                depth +=
                    closing != ']'
                        ? 0
                        : text[end] switch
                        {
                            '[' => 1,
                            ']' => -1,
                            _ => 0,
                        };
                end += text[end] == '\\' && end + 1 < text.Length ? 1 : 0;
            }

            _rest = text[Math.Min(end + 1, text.Length)..];
            return Unescape(text[1..end]);
        }

        while (end < text.Length && !char.IsWhiteSpace(text[end]) && !(stopAtEquals && text[end] == '='))
        {
            end++;
        }

        _rest = text[end..];
        return text[..end].TrimEnd(",;");
    }
}
