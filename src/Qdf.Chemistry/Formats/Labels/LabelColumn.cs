namespace Qdf.Chemistry.Formats;

/// <summary>A column of numbers in a table.</summary>
internal sealed record LabelColumn(int Index, string Name, string? Unit, int UnitColumn, char DecimalMark)
{
    // MoleculeNet made its kcal/mol from Hartree with this factor.
    private const double MoleculeNetKcalPerHartree = 627.509;

    private static readonly string[] MoleculeNetNames = WordsOf(
        "A B C mu alpha homo lumo gap r2 zpve u0 u298 h298 g298 cv u0_atom u298_atom h298_atom g298_atom"
    );

    private double Factor { get; init; } = 1;

    /// <summary>A column holds labels when at least half of its values are numbers, and else text.</summary>
    public static (List<LabelColumn> Labels, List<int> Texts) Find(LabelSheet sheet, IReporter reporter)
    {
        string[] headings = sheet.Header.Cells;
        bool moleculeNet = sheet.Header[sheet.IdColumn] == "mol_id" && MoleculeNetNames[..^4].All(headings.Contains);
        var fileMark = new Lazy<char>(() => DecimalMarkOf(sheet));
        (List<LabelColumn> labels, List<int> texts) = ([], []);
        foreach ((int index, string title) in headings.Index().Where(cell => cell.Index != sheet.IdColumn))
        {
            List<string> cells = [.. sheet.Rows.Select(row => row[index]).Where(cell => !NumberText.IsMissing(cell))];
            int numbers = cells.Count(CellNumbers.IsNumber);
            bool rowNumbers =
                IdColumns.IsUnnamed(title)
                && index < Math.Max(1, sheet.IdColumn)
                && !cells.Exists(cell => NumberText.TryParse(cell, out double value) && !double.IsInteger(value));
            string column = $"{sheet.At(sheet.Header)}: Column {index + 1}, {Quote(title)},";
            if (RecordFields.IsReserved(title))
            {
                texts.AddRange(RecordFields.MeaningOf(title) is FieldMeaning.Id or FieldMeaning.Name ? [index] : []);
            }
            else if (title == "" || rowNumbers)
            {
                Action<string> tell = rowNumbers || numbers == 0 || index == 0 ? reporter.Explain : reporter.Warn;
                tell($"{column} is not read, as it has no name.");
            }
            else if (numbers == 0 || 2 * numbers < cells.Count)
            {
                string? decorated = cells.Find(CellNumbers.IsDecorated);
                Action<string> tell = decorated is null && numbers == 0 ? reporter.Explain : reporter.Warn;
                string why = decorated is null
                    ? "it is not mostly numbers"
                    : $"{Quote(decorated)} is not a plain number";
                tell($"{column} is kept as text and is no label, as {why}.");
                texts.Add(index);
            }
            else
            {
                LabelColumn found = Headed(sheet, index, CellNumbers.DecimalMark(cells) ?? fileMark.Value);
                labels.Add(moleculeNet ? found.AsInQm9() : found);
            }
        }

        var counts = labels.CountBy(label => label.Name, StringComparer.OrdinalIgnoreCase);
        return counts.FirstOrDefault(name => name.Value > 1).Key is { } twice
            ? throw new QdfException(DuplicateLabel, $"Two columns are named {Quote(twice)}.", sheet.At(sheet.Header))
            : (labels, texts);
    }

    /// <summary>Why the row has no usable value here, or null if it has one or is empty, which gives NaN.</summary>
    public string? Read(TableRow row, out double value, out string? unit)
    {
        (value, unit) = (row.Values.ElementAtOrDefault(Index) as double? ?? double.NaN, null);
        bool isText = !double.IsFinite(value) && !NumberText.IsMissing(row[Index]);
        string? cause = isText ? CellNumbers.Parse(row[Index], Name, DecimalMark, out value, out unit) : null;
        value *= Factor;
        unit ??= row[UnitColumn] is not "" and var spelling ? UnitText.Find(spelling, Name) ?? spelling : Unit;
        return cause is null ? null : $"{Quote(row[Index])} in the column {Quote(Name)} {cause}.";
    }

    private static LabelColumn Headed(LabelSheet sheet, int index, char decimalMark)
    {
        int Column(string heading) => sheet.Column(cell => Same(cell, heading) || Same(cell, $"{heading}s"));
        (string name, string? unit) = LabelHeading.Parse(sheet.Header[index]);
        int unitColumn = Column($"{name}_unit") is var own && own < 0 && unit is null ? Column("unit") : own;
        string below = sheet.Units?[index] ?? "";
        unit ??= LabelSheet.UnitIn(below, name) ?? UnitText.FindOrKeep(below);
        return new LabelColumn(index, name, unit, unitColumn, decimalMark);
    }

    // Where nothing proves a mark, semicolons between the cells speak for decimal commas.
    private static char DecimalMarkOf(LabelSheet sheet)
    {
        IEnumerable<string> cells = sheet.Rows.SelectMany(row => row.Cells.Where((_, i) => i != sheet.IdColumn));
        bool commas = sheet.Separator == ';' && cells.Any(cell => cell.Contains(',') && CellNumbers.IsNumber(cell));
        return CellNumbers.DecimalMark(cells) ?? (commas ? ',' : '.');
    }

    private LabelColumn AsInQm9()
    {
        const double PerKcal = Qm9Record.ElectronVoltsPerHartree / MoleculeNetKcalPerHartree;
        int i = Array.IndexOf(MoleculeNetNames, Name);
        (string name, string? unit) = i < 0 ? new(Name, Unit) : Qm9Record.Labels[i];
        return this with { Name = name, Unit = unit, Factor = i < Qm9Record.Columns ? 1 : PerKcal };
    }
}
