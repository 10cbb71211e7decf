namespace Qdf.Chemistry.Formats;

/// <summary>The table within a file, found under whatever titles and with whatever separator it was given.</summary>
internal sealed class LabelSheet
{
    public LabelSheet(Table table, TableRow header, int idColumn, string path)
    {
        (Separator, Header, IdColumn, Path) = (table.Separator, header, idColumn, path);
        Rows = [.. table.Rows.Where(row => row.Line > header.Line && !row.Cells.SequenceEqual(header.Cells))];
        Units = Rows is [var first, ..] && IsUnitsRow(first) ? first : null;
        Rows.RemoveRange(0, Units is null ? 0 : 1);
        if (Rows is [.., { Unclosed: true } last])
        {
            throw new QdfException(InvalidLabelFile, "A quotation mark in this row is never closed.", At(last));
        }

        if (header.Cells.Length > ReadLimits.Labels || (long)header.Cells.Length * Rows.Count > ReadLimits.Cells)
        {
            string cause = $"The table is beyond the limit of {ReadLimits.Labels} columns or {ReadLimits.Cells} cells.";
            throw new QdfException(LimitExceeded, cause, At(header));
        }
    }

    public string Path { get; }

    public char Separator { get; }

    public TableRow Header { get; }

    public TableRow? Units { get; }

    public int IdColumn { get; private set; }

    public List<TableRow> Rows { get; }

    public static LabelSheet Find(Table[] tables, string path, string? idColumn)
    {
        // A header that names its id column is better evidence of the separator than one that stands above numbers.
        foreach (Table table in tables)
        {
            if (Uncommented(NamedHeader(table.Top, idColumn), table) is { } header)
            {
                return new LabelSheet(table, header, Math.Max(0, IdColumns.Named(header, idColumn)), path);
            }
        }

        bool IsPlausible(Table table) =>
            table.Separator != ' ' || !table.Top.SelectMany(row => row.Cells).Any(cell => cell.ContainsAny(',', ';'));
        foreach (Table table in idColumn is null ? tables.Where(IsPlausible) : [])
        {
            if (Uncommented(UnnamedHeader(table.Top), table) is { } header)
            {
                var sheet = new LabelSheet(table, header, 0, path);
                sheet.IdColumn = IdColumns.Unannounced(sheet);
                return sheet;
            }
        }

        string wanted = idColumn is null ? "such as 'id,energy'" : $"with the column {Quote(idColumn)}";
        string cause = $"The label file needs a header row {wanted}, and rows of an id and numbers below it.";
        throw NotPlain(tables.SelectMany(table => table.Top), path) ?? new(InvalidLabelFile, cause, new(path, 1));
    }

    /// <summary>An error that names the first cell with something about its number, if there is one.</summary>
    public static QdfException? NotPlain(IEnumerable<TableRow> rows, string path)
    {
        const string Remedy = "Write it with a sign, and without brackets or an uncertainty.";
        TableRow? row = rows.FirstOrDefault(row => row.Cells.Length >= 2 && row.Cells.Any(CellNumbers.IsDecorated));
        string cause = $"The cell {Quote(row?.Cells.First(CellNumbers.IsDecorated))} is not a plain number. {Remedy}";
        return row is null ? null : new(InvalidLabelFile, cause, new(path, row.Line));
    }

    public static string? UnitIn(string cell, string label = "") => UnitText.Find(cell.Trim('(', ')', '[', ']'), label);

    public SourceLocation At(TableRow row) => new(Path, row.Line);

    public int Column(Predicate<string> isHeading) => Array.FindIndex(Header.Cells, isHeading);

    private static TableRow? NamedHeader(List<TableRow> rows, string? idColumn)
    {
        bool IsHeader(TableRow row) => row.Cells.Length >= 2 && IdColumns.Named(row, idColumn) >= 0;
        List<TableRow> fromFirst = [.. rows.SkipWhile(row => !IsHeader(row))];
        return fromFirst.Take(fromFirst.FindIndex(row => !IsHeader(row) && row.HasNumber)).LastOrDefault(IsHeader);
    }

    private static TableRow? UnnamedHeader(List<TableRow> rows) =>
        rows.Take(rows.FindIndex(row => row.Cells.Length >= 2 && row.HasNumber))
            .Where(row => row.Cells.Length >= 2)
            .Reverse()
            .MaxBy(row => row.Cells.Count(cell => !NumberText.IsMissing(cell) && UnitIn(cell) is null));

    // In "# id energy" the mark makes the line a comment, and is no column.
    private static TableRow? Uncommented(TableRow? header, Table table)
    {
        bool isLonger = table.Top.Find(row => row.Line > header?.Line)?.Cells.Length < header?.Cells.Length;
        return header?.Cells switch
        {
            ["#", .. var rest] when table.Separator == ' ' && isLonger => header with { Cells = rest },
            [['#', ' ', .. var name], .. var rest] => header with { Cells = [name.Trim(), .. rest] },
            _ => header,
        };
    }

    private bool IsUnitsRow(TableRow row) =>
        row[IdColumn].Trim('(', ')', '[', ']').ToLowerInvariant() is "" or "-" or "unit" or "units"
        && !row.HasNumber
        && row.Cells.Any(cell => UnitIn(cell) is not null || UnitText.IsUnclear(cell));
}
