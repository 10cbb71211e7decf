using System.Text;

namespace Qdf.Chemistry.Formats;

/// <summary>A row of trimmed cells, less the empty ones at its end, and the line that it starts on.</summary>
internal sealed record CsvRow(string[] Cells, long Line, bool Unclosed = false)
{
    public string this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : "";
}

/// <summary>Splits CSV text into rows, leaving out the empty ones.</summary>
internal static class CsvRows
{
    /// <param name="text">The whole file, with lines that end in LF.</param>
    /// <param name="separator">A space stands for any run of white space.</param>
    public static IEnumerable<CsvRow> Read(string text, char separator)
    {
        var cells = new List<string>();
        var cell = new StringBuilder();
        long line = 1,
            start = 1;
        bool quoted = false,
            begun = false;
        for (int i = 0; i <= text.Length; i++)
        {
            char letter = i < text.Length ? text[i] : '\n';
            line += letter == '\n' ? 1 : 0;
            if (quoted && i < text.Length)
            {
                bool doubled = letter == '"' && i + 1 < text.Length && text[i + 1] == '"';
                quoted = letter != '"' || doubled;
                cell.Append(letter, quoted ? 1 : 0);
                i += doubled ? 1 : 0;
            }
            else if (letter == '\n' || (separator == ' ' ? begun && char.IsWhiteSpace(letter) : letter == separator))
            {
                cells.Add(cell.ToString().Trim());
                cell.Clear();
                begun = false;
                if (letter == '\n')
                {
                    int used = cells.FindLastIndex(value => value != "") + 1;
                    if (used > 0 || quoted)
                    {
                        yield return new CsvRow([.. cells.Take(used)], start, quoted);
                    }

                    cells.Clear();
                    start = line;
                }
            }
            else if (begun || !(char.IsWhiteSpace(letter) || letter == '\uFEFF'))
            {
                quoted = !begun && letter == '"';
                cell.Append(letter, quoted ? 0 : 1);
                begun = true;
            }
        }
    }
}
