namespace Qdf.Chemistry.Formats;

/// <summary>A row of trimmed cells, less the empty ones at its end, and the line that it starts on.</summary>
internal sealed record TableRow(string[] Cells, long Line)
{
    /// <summary>Whether a quotation mark in it is never closed.</summary>
    public bool Unclosed { get; init; }

    /// <summary>A workbook's cells with their types. Its numbers have no decimal mark to be in doubt about.</summary>
    public object?[] Values { get; init; } = [];

    public bool HasNumber => Cells.Any(CellNumbers.IsNumber);

    public string this[int column] => Cells.ElementAtOrDefault(column) ?? "";

    public static TableRow Of(IEnumerable<string> cells, long line)
    {
        string[] trimmed = [.. cells.Select(cell => cell.Trim())];
        return new TableRow(trimmed[..(Array.FindLastIndex(trimmed, cell => cell != "") + 1)], line);
    }

    /// <summary>Without the apostrophe that keeps a spreadsheet from taking it for a formula.</summary>
    public string Text(int column) =>
        this[column] is ['\'', .. var rest] && CsvText.IsFormula(rest) ? rest : this[column];
}
