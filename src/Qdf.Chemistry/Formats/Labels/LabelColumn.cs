namespace Qdf.Chemistry.Formats;

/// <summary>A column of numbers in a label file.</summary>
internal sealed record LabelColumn(
    int Index,
    string Name,
    string? Unit,
    int UnitColumn,
    char DecimalMark,
    double Factor = 1
)
{
    // MoleculeNet made its kcal/mol from Hartree with this factor.
    private const double MoleculeNetKcalPerHartree = 627.509;

    private static readonly string[] MoleculeNetNames =
    [
        "A",
        "B",
        "C",
        "mu",
        "alpha",
        "homo",
        "lumo",
        "gap",
        "r2",
        "zpve",
        "u0",
        "u298",
        "h298",
        "g298",
        "cv",
        "u0_atom",
        "u298_atom",
        "h298_atom",
        "g298_atom",
    ];

    /// <summary>
    /// A column holds labels when at least half of its values are numbers. The rest, such as SMILES, are text.
    /// </summary>
    public static List<LabelColumn> Find(LabelSheet sheet, string path, IReporter reporter)
    {
        var header = new SourceLocation(path, sheet.Header.Line);
        if (
            sheet.Header.Cells.Length > ReadLimits.Labels
            || (long)sheet.Header.Cells.Length * sheet.Rows.Count > ReadLimits.Cells
        )
        {
            throw new QdfException(
                DataErrors.LimitExceeded,
                $"The table is beyond the limit of {ReadLimits.Labels} columns or {ReadLimits.Cells} cells.",
                header
            );
        }

        bool moleculeNet =
            sheet.Header[sheet.IdColumn] == "mol_id"
            && MoleculeNetNames[..Qm9Record.Columns.Length].All(sheet.Header.Cells.Contains);
        var fileMark = new Lazy<char>(() =>
            CellNumbers.DecimalMark(sheet.Rows.SelectMany(row => row.Cells.Where((_, i) => i != sheet.IdColumn)))
            ?? (
                sheet.Separator == ';'
                && sheet.Rows.Any(row =>
                    row.Cells.Any(cell => cell.Contains(',', StringComparison.Ordinal) && CellNumbers.IsNumber(cell))
                )
                    ? ','
                    : '.'
            )
        );
        var columns = new List<LabelColumn>();
        foreach (
            (int index, string title) in sheet
                .Header.Cells.Index()
                .Where(cell => cell.Index != sheet.IdColumn && !RecordFields.IsReserved(cell.Item))
        )
        {
            List<string> cells = [.. sheet.Rows.Select(row => row[index]).Where(cell => !NumberText.IsMissing(cell))];
            int numbers = cells.Count(CellNumbers.IsNumber);
            bool rowNumbers =
                IdColumns.IsUnnamed(title)
                && index < Math.Max(1, sheet.IdColumn)
                && !cells.Exists(cell => NumberText.TryParse(cell, out double value) && !double.IsInteger(value));
            if (title == "" || rowNumbers || numbers == 0 || 2 * numbers < cells.Count)
            {
                string? decorated = title == "" ? null : cells.Find(CellNumbers.IsDecorated);
                bool harmless = decorated is null && (numbers == 0 || rowNumbers || (title == "" && index == 0));
                Action<string> tell = harmless ? reporter.Explain : reporter.Warn;
                string why = decorated is null
                    ? "it has no name or is not mostly numbers"
                    : $"{Words.Quote(decorated)} is not a plain number";
                tell($"{header}: Column {index + 1}, {Words.Quote(title)}, is not read, as {why}.");
                continue;
            }

            (string name, string? unit) = LabelHeading.Parse(title);
            int unitColumn =
                UnitColumnOf(sheet, $"{name}_") is >= 0 and int own ? own
                : unit is null ? UnitColumnOf(sheet, "")
                : -1;
            string below = sheet.Units?[index] ?? "";
            unit ??= LabelSheet.UnitIn(below, name) ?? UnitText.FindOrKeep(below);
            var column = new LabelColumn(
                index,
                name,
                unit,
                unitColumn,
                CellNumbers.DecimalMark(cells) ?? fileMark.Value
            );
            column = moleculeNet ? column.AsInQm9() : column;
            if (columns.Exists(other => other.Name.Equals(column.Name, StringComparison.OrdinalIgnoreCase)))
            {
                throw new QdfException(
                    DataErrors.DuplicateLabel,
                    $"Two columns are named {Words.Quote(column.Name)}.",
                    header
                );
            }

            columns.Add(column);
        }

        return columns;
    }

    /// <summary>Why the row has no usable value here, or null if it has one or is empty, which gives NaN.</summary>
    public string? Read(CsvRow row, out double value, out string? unit)
    {
        (value, unit) = (double.NaN, null);
        if (NumberText.IsMissing(row[Index]))
        {
            return null;
        }

        string? cause = CellNumbers.Parse(row[Index], Name, DecimalMark, out value, out unit);
        value *= Factor;
        unit ??= row[UnitColumn] is not "" and var spelling ? UnitText.Find(spelling, Name) ?? spelling : Unit;
        return cause is null ? null : $"{Words.Quote(row[Index])} in the column {Words.Quote(Name)} {cause}.";
    }

    private static int UnitColumnOf(LabelSheet sheet, string prefix) =>
        Array.FindIndex(sheet.Header.Cells, cell =>
            cell.Equals($"{prefix}unit", StringComparison.OrdinalIgnoreCase)
            || cell.Equals($"{prefix}units", StringComparison.OrdinalIgnoreCase)
        );

    private LabelColumn AsInQm9() =>
        Array.IndexOf(MoleculeNetNames, Name) switch
        {
            < 0 => this,
            int i when i < Qm9Record.Columns.Length => this with
            {
                Name = Qm9Record.Columns[i].Name,
                Unit = Qm9Record.Columns[i].Unit,
            },
            int i => this with
            {
                Name = Qm9Record.AtomizationNames[i - Qm9Record.Columns.Length],
                Unit = EnergyUnits.ElectronVolt,
                Factor = Qm9Record.ElectronVoltsPerHartree / MoleculeNetKcalPerHartree,
            },
        };
}
