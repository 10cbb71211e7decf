using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Formats;

/// <summary>Chooses the column of a table that holds the ids.</summary>
internal static partial class IdColumns
{
    private static readonly string[] Names = WordsOf(
        "id molid moleculeid compoundid name molecule compound title file filename"
    );

    /// <summary>The column that was asked for, or else one whose heading says that it holds ids, or -1.</summary>
    public static int Named(TableRow header, string? wanted)
    {
        string Plain(string cell) => wanted is null ? string.Concat(cell.Where(char.IsLetterOrDigit)) : cell;
        string[] cells = Array.ConvertAll(header.Cells, Plain);
        return (wanted is null ? Names : [wanted])
            .Select(name => Array.FindIndex(cells, cell => Same(cell, name)))
            .FirstOrDefault(column => column >= 0, -1);
    }

    /// <summary>Whether this is what pandas and R write, or read back, above a column that has no name.</summary>
    public static bool IsUnnamed(string heading) => Unnamed().IsMatch(heading);

    /// <summary>The first column, unless it numbers the rows: as ids, those would misplace the labels.</summary>
    public static int Unannounced(LabelSheet sheet)
    {
        // A row of totals or a stray line must not make the others ids.
        (TableRow header, List<TableRow> rows) = (sheet.Header, sheet.Rows);
        bool Mostly(int column, Predicate<double> fits) =>
            2 * rows.Count(row => fits(NumberText.OrNaN(row[column]))) >= rows.Count;
        bool IsIndex(int column) => IsUnnamed(header[column]) && Mostly(column, double.IsInteger);
        int next = Enumerable.Range(0, header.Cells.Length).TakeWhile(IsIndex).Count();
        if (next == 0)
        {
            bool noIds = Mostly(0, double.IsInteger) ? Same(header[0], "index") : Mostly(0, double.IsFinite);
            return noIds ? Math.Max(0, sheet.Column(EndsInId().IsMatch)) : 0;
        }

        const string Cause =
            "The first column has no name and may only number the rows. "
            + "Name the column of ids with -IdColumn, or head it 'id'.";
        bool isText = next < header.Cells.Length && !rows.Any(row => CellNumbers.IsNumber(row[next]));
        return isText || EndsInId().IsMatch(header[next])
            ? next
            : throw new QdfException(InvalidLabelFile, Cause, sheet.At(header));
    }

    [GeneratedRegex(@"^(|X|\.\.\.[0-9]+|Unnamed: [0-9.]+)$")]
    private static partial Regex Unnamed();

    [GeneratedRegex(@"^[a-zA-Z]?[iI][dD]$|[\W_][a-zA-Z]?[iI][dD]$|[a-z]I[dD]$")]
    private static partial Regex EndsInId();
}
