namespace Qdf.Chemistry.Formats;

/// <summary>
/// The table within a CSV file, found under whatever titles and with whatever separator a spreadsheet gave it.
/// </summary>
internal sealed record LabelSheet(
    char Separator,
    CsvRow Header,
    CsvRow? Units,
    int IdColumn,
    IReadOnlyList<CsvRow> Rows
)
{
    public const int RowsToInspect = 200;

    // A comma comes after the others because it may also be a decimal mark.
    public static readonly char[] Separators = ['\t', ';', ',', '|', ' '];

    public static LabelSheet Find(string text, string path, string? idColumn)
    {
        text = Normalize(text, path);

        // A header that names its id column is better evidence of the separator than one that merely stands above
        // numbers.
        foreach (bool named in idColumn is null ? (bool[])[true, false] : [true])
        {
            foreach (char separator in named || !text.AsSpan().ContainsAny(',', ';') ? Separators : Separators[..^1])
            {
                List<CsvRow> top = [.. CsvRows.Read(text, separator).Take(RowsToInspect)];
                if ((named ? NamedHeader(top, idColumn) : UnnamedHeader(top)) is { } header)
                {
                    header = WithoutCommentMark(header, separator, top);
                    LabelSheet sheet = Below(text, separator, header, Math.Max(0, IdColumns.Named(header, idColumn)));
                    return named ? sheet : sheet with { IdColumn = IdColumns.Unannounced(header, sheet.Rows, path) };
                }
            }
        }

        string wanted = idColumn is null ? "such as 'id,energy'" : $"with the column {Words.Quote(idColumn)}";
        string cause = $"The label file needs a header row {wanted}, and rows of an id and numbers below it.";
        throw CellThatIsNoNumber(
            Separators.SelectMany(separator => CsvRows.Read(text, separator).Take(RowsToInspect)),
            path
        ) ?? new QdfException(DataErrors.InvalidLabelFile, cause, new SourceLocation(path, 1));
    }

    /// <summary>The text with lines that end in LF, as <see cref="CsvRows"/> needs it.</summary>
    public static string Normalize(string text, string path) =>
        text.Contains('\0', StringComparison.Ordinal)
            ? throw new QdfException(
                DataErrors.InvalidLabelFile,
                "This is not a text file. Save the sheet as CSV or .xlsx.",
                new(path)
            )
            : TextDecoder.WithLineFeeds(text);

    public static LabelSheet Below(string text, char separator, CsvRow header, int id)
    {
        List<CsvRow> rows =
        [
            .. CsvRows
                .Read(text, separator)
                .Where(row => row.Line > header.Line && !row.Cells.SequenceEqual(header.Cells)),
        ];
        CsvRow? units = rows is [var first, ..] && IsUnitsRow(first, id) ? first : null;
        return new LabelSheet(separator, header, units, id, units is null ? rows : rows[1..]);
    }

    public static string? UnitIn(string cell, string label = "") => UnitText.Find(cell.Trim('(', ')', '[', ']'), label);

    private static bool HasNumber(CsvRow row) => row.Cells.Any(CellNumbers.IsNumber);

    private static bool IsUnitsRow(CsvRow row, int id) =>
        row[id].Trim('(', ')', '[', ']').ToLowerInvariant() is "" or "-" or "unit" or "units"
        && !HasNumber(row)
        && row.Cells.Any(cell => UnitIn(cell) is not null || UnitText.IsUnclear(cell));

    private static CsvRow? NamedHeader(List<CsvRow> rows, string? idColumn)
    {
        bool IsHeader(CsvRow row) => row.Cells.Length >= 2 && IdColumns.Named(row, idColumn) >= 0;
        List<CsvRow> fromFirst = [.. rows.SkipWhile(row => !IsHeader(row))];
        int data = fromFirst.FindIndex(row => !IsHeader(row) && HasNumber(row));
        return data < 0 ? null : fromFirst.Take(data).Last(IsHeader);
    }

    private static CsvRow? UnnamedHeader(List<CsvRow> rows)
    {
        int data = rows.FindIndex(row => row.Cells.Length >= 2 && HasNumber(row));
        return rows.Take(data)
            .Where(row => row.Cells.Length >= 2)
            .Reverse()
            .MaxBy(row => row.Cells.Count(cell => !NumberText.IsMissing(cell) && UnitIn(cell) is null));
    }

    // In "# id energy" the mark makes the line a comment, and is no column.
    private static CsvRow WithoutCommentMark(CsvRow header, char separator, List<CsvRow> top) =>
        header.Cells switch
        {
            ["#", ..]
                when separator == ' ' && top.Find(row => row.Line > header.Line)?.Cells.Length < header.Cells.Length =>
                header with
                {
                    Cells = header.Cells[1..],
                },
            [['#', ' ', .. var name], .. var rest] => header with { Cells = [name.Trim(), .. rest] },
            _ => header,
        };

    /// <summary>An error that names the first cell with something about its number, if there is one.</summary>
    public static QdfException? CellThatIsNoNumber(IEnumerable<CsvRow> rows, string path) =>
        (
            from row in rows.Where(row => row.Cells.Length >= 2)
            from cell in row.Cells.Where(CellNumbers.IsDecorated)
            select new QdfException(
                DataErrors.InvalidLabelFile,
                $"The cell {Words.Quote(cell)} is not a plain number. Write it with a sign, and without brackets or an uncertainty.",
                new SourceLocation(path, row.Line)
            )
        ).FirstOrDefault();
}
