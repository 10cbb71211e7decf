namespace Qdf.Chemistry.Formats;

/// <summary>A column of numbers in a label file.</summary>
internal sealed record LabelColumn(int Index, string Name, string? Unit, int UnitColumn, char DecimalMark, double Factor = 1)
{
    // MoleculeNet made its kcal/mol from Hartree with this factor.
    private const double MoleculeNetKcalPerHartree = 627.509;

    private static readonly string[] MoleculeNetNames =
    [
        "A", "B", "C", "mu", "alpha", "homo", "lumo", "gap", "r2", "zpve", "u0", "u298", "h298", "g298", "cv", "u0_atom", "u298_atom", "h298_atom", "g298_atom",
    ];

    public static int IndexOf(LabelSheet sheet, string name) =>
        Array.FindIndex(sheet.Header.Cells, cell => cell.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>A column holds labels when at least half of its values are numbers. The rest, such as SMILES, are text.</summary>
    public static List<LabelColumn> Find(LabelSheet sheet, string path, IReporter reporter)
    {
        var header = new SourceLocation(path, sheet.Header.Line);
        if (sheet.Header.Cells.Length > ReadLimits.Labels || (long)sheet.Header.Cells.Length * sheet.Rows.Count > ReadLimits.Cells)
        {
            throw new QdfException(DataErrors.LimitExceeded, $"The table is beyond the limit of {ReadLimits.Labels} columns or {ReadLimits.Cells} cells.", header);
        }

        bool moleculeNet = sheet.Header[sheet.IdColumn] == "mol_id" && MoleculeNetNames[..Qm9Record.Columns.Length].All(sheet.Header.Cells.Contains);
        var fileMark = new Lazy<char>(() => CellNumbers.DecimalMark(sheet.Rows.SelectMany(row => row.Cells.Where((_, i) => i != sheet.IdColumn)))
            ?? (sheet.Separator == ';' && sheet.Rows.Any(row => row.Cells.Any(cell => cell.Contains(',', StringComparison.Ordinal) && CellNumbers.IsNumber(cell))) ? ',' : '.'));
        var columns = new List<LabelColumn>();
        foreach ((int index, string title) in sheet.Header.Cells.Index().Where(cell => cell.Index != sheet.IdColumn && !RecordFields.IsReserved(cell.Item)))
        {
            List<string> cells = [.. sheet.Rows.Select(row => row[index]).Where(cell => !NumberText.IsMissing(cell))];
            int numbers = cells.Count(CellNumbers.IsNumber);
            if (title == "" || numbers == 0 || 2 * numbers < cells.Count)
            {
                // An unnamed first column is the row number that pandas and R write.
                Action<string> tell = numbers == 0 || (title == "" && index == 0) ? reporter.Explain : reporter.Warn;
                tell($"{header}: Column {index + 1}, {Words.Quote(title)}, is not read, as it has no name or is not mostly numbers.");
                continue;
            }

            (string name, string? unit) = LabelHeading.Parse(title);
            int unitColumn = IndexOf(sheet, name + RecordFields.UnitSuffix) is >= 0 and int own ? own : unit is null ? IndexOf(sheet, "unit") : -1;
            var column = new LabelColumn(index, name, unit ?? LabelSheet.UnitIn(sheet.Units?[index] ?? ""), unitColumn, CellNumbers.DecimalMark(cells) ?? fileMark.Value);
            column = moleculeNet ? column.AsInQm9() : column;
            if (columns.Exists(other => other.Name.Equals(column.Name, StringComparison.OrdinalIgnoreCase)))
            {
                throw new QdfException(DataErrors.DuplicateLabel, $"Two columns are named {Words.Quote(column.Name)}.", header);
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

        string? cause = CellNumbers.Parse(row[Index], DecimalMark, out value, out unit);
        value *= Factor;
        unit ??= row[UnitColumn] is not "" and var spelling ? LabelHeading.FindUnit(spelling) ?? spelling : Unit;
        return cause is null ? null : $"{Words.Quote(row[Index])} in the column {Words.Quote(Name)} {cause}.";
    }

    private LabelColumn AsInQm9() => Array.IndexOf(MoleculeNetNames, Name) switch
    {
        < 0 => this,
        int i when i < Qm9Record.Columns.Length => this with { Name = Qm9Record.Columns[i].Name, Unit = Qm9Record.Columns[i].Unit },
        int i => this with
        {
            Name = Qm9Record.AtomizationNames[i - Qm9Record.Columns.Length],
            Unit = EnergyUnits.ElectronVolt,
            Factor = Qm9Record.ElectronVoltsPerHartree / MoleculeNetKcalPerHartree,
        },
    };
}
