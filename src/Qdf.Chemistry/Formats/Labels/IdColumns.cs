using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>Chooses the column of a table that holds the ids.</summary>
internal static partial class IdColumns
{
    private static readonly string[] Names =
    [
        "id",
        "molid",
        "moleculeid",
        "compoundid",
        "name",
        "molecule",
        "compound",
        "title",
        "file",
        "filename",
    ];

    /// <summary>The column that was asked for, or else one whose heading says that it holds ids, or -1.</summary>
    public static int Named(CsvRow header, string? wanted)
    {
        string[] cells =
        [
            .. header.Cells.Select(cell => wanted is null ? string.Concat(cell.Where(char.IsLetterOrDigit)) : cell),
        ];
        return (wanted is null ? Names : [wanted])
            .Select(name => Array.FindIndex(cells, cell => cell.Equals(name, StringComparison.OrdinalIgnoreCase)))
            .FirstOrDefault(column => column >= 0, -1);
    }

    /// <summary>Whether this is what pandas and R write, or read back, above a column that has no name.</summary>
    public static bool IsUnnamed(string heading) => Unnamed().IsMatch(heading);

    /// <summary>
    /// The first column, unless that only numbers the rows: as ids, its numbers would put labels on the wrong
    /// molecules.
    /// </summary>
    public static int Unannounced(CsvRow header, IReadOnlyList<CsvRow> rows, string path)
    {
        // A row of totals or a stray line must not make the others ids.
        bool Mostly(int column, Predicate<double> fits) =>
            2 * rows.Count(row => NumberText.TryParse(row[column], out double value, decimalComma: true) && fits(value))
            >= rows.Count;
        bool Counts(int column) => Mostly(column, double.IsInteger);
        bool IsIndex(int column) => IsUnnamed(header[column]) && Counts(column);
        int next = Enumerable.Range(0, header.Cells.Length).TakeWhile(IsIndex).Count();
        if (next == 0)
        {
            bool noIds = Counts(0)
                ? header[0].Equals("index", StringComparison.OrdinalIgnoreCase)
                : Mostly(0, double.IsFinite);
            return noIds ? Math.Max(0, Array.FindIndex(header.Cells, EndsInId().IsMatch)) : 0;
        }

        return
            EndsInId().IsMatch(header[next])
            || (next < header.Cells.Length && !rows.Any(row => CellNumbers.IsNumber(row[next])))
            ? next
            : throw new QdfException(
                DataErrors.InvalidLabelFile,
                "The first column has no name and may only number the rows. Name the column of ids with -IdColumn, or head it 'id'.",
                new SourceLocation(path, header.Line)
            );
    }

    [GeneratedRegex(@"^(|X|\.\.\.[0-9]+|Unnamed: [0-9.]+)$")]
    private static partial Regex Unnamed();

    [GeneratedRegex(@"^[a-zA-Z]?[iI][dD]$|[\W_][a-zA-Z]?[iI][dD]$|[a-z]I[dD]$")]
    private static partial Regex EndsInId();
}
