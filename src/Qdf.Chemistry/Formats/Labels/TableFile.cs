using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;
using ExcelDataReader;

namespace Qdf.Chemistry.Formats;

/// <summary>The rows of a file, if its cells are split at this separator. A space stands for any white space.</summary>
internal sealed record Table(char Separator, IEnumerable<TableRow> Rows)
{
    /// <summary>The rows in which the header is looked for.</summary>
    public List<TableRow> Top => field ??= [.. Rows.Take(200)];
}

/// <summary>Reads CSV and Excel workbooks into rows.</summary>
internal static partial class TableFile
{
    // A comma comes after the others because it may also be a decimal mark.
    private const string Separators = "\t;,| ";

    /// <summary>The ways to read the file, the likelier first. A workbook has one.</summary>
    public static Table[] Read(Stream stream, string path, IReporter reporter)
    {
        byte[] bytes = InputFile.ReadAll(stream, ReadLimits.InMemoryBytes, path);
        bool isWorkbook = Archives.IsZip(bytes);
        string text = isWorkbook ? "" : TextDecoder.WithLineFeeds(TextDecoder.Decode(bytes));
        return isWorkbook ? [new Table('\t', Workbook(bytes, path, reporter))]
            : !text.Contains('\0') ? [.. Separators.Select(separator => new Table(separator, Split(text, separator)))]
            : throw new QdfException(InvalidLabelFile, "This is not text. Save the sheet as CSV or .xlsx.", new(path));
    }

    /// <param name="text">With lines that end in LF.</param>
    public static IEnumerable<TableRow> Split(string text, char separator)
    {
        var style = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = $"{separator}",
            BadDataFound = null,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            WhiteSpaceChars = [.. " \t\u00A0\uFEFF".Where(blank => blank != separator)],
        };
        text = separator == ' ' ? Gaps().Replace(Indents().Replace(text, ""), "$1 ") : text;

        // Only a quotation that is never closed takes in both of the line endings that are added.
        using var csv = new CsvParser(new StringReader($"{text}\n\n"), style);
        for (long line = 1; csv.Read(); line = csv.RawRow + 1)
        {
            TableRow row = TableRow.Of(csv.Record!, line) with { Unclosed = csv.RawRecord is [.., '\n', '\n'] };
            if (row.Cells is not [] || row.Unclosed)
            {
                yield return row;
            }
        }
    }

    // A parser given a corrupt workbook may throw anything.
    private static List<TableRow> Workbook(byte[] bytes, string path, IReporter reporter)
    {
        var sheets = new List<(string Name, List<TableRow> Rows)>();
        try
        {
            using var zip = new ZipArchive(new MemoryStream(bytes));
            CheckSize(zip.Entries.Sum(entry => (double)entry.Length), path);
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using IExcelDataReader workbook = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(bytes));
            do
            {
                if (workbook.VisibleState == "visible" && Sheet(workbook, path) is var rows && rows.Exists(IsData))
                {
                    sheets.Add((workbook.Name, rows));
                }
            } while (sheets.Count < 2 && workbook.NextResult());
        }
        catch (Exception error) when (error is not QdfException)
        {
            throw new QdfException(InvalidLabelFile, $"This is no sound .xlsx workbook. {error.Message}", new(path));
        }

        if (sheets is [var first, _])
        {
            reporter.Warn($"{path}: Only the first sheet with data, {Quote(first.Name)}, is read.");
        }

        return sheets.FirstOrDefault().Rows ?? [];
    }

    private static List<TableRow> Sheet(IExcelDataReader sheet, string path)
    {
        var rows = new List<TableRow>();
        CheckSize((double)sheet.RowCount * sheet.FieldCount, path);
        for (long line = 1; sheet.Read(); line++)
        {
            object?[] values = [.. Enumerable.Range(0, sheet.FieldCount).Select(sheet.GetValue)];
            rows.Add(TableRow.Of(values.Select(NumberText.Invariant), line) with { Values = values });
        }

        return rows.FindAll(row => row.Cells is not []);
    }

    // A sheet of notes has neither a number beside another cell nor a heading for SMILES.
    private static bool IsData(TableRow row) =>
        (row.Cells.Length > 1 && row.HasNumber)
        || row.Cells.Any(cell => cell.EndsWith("smiles", StringComparison.OrdinalIgnoreCase));

    private static void CheckSize(double size, string path)
    {
        if (size > ReadLimits.InMemoryBytes)
        {
            string cause = $"The workbook unpacks to more than the limit of {ReadLimits.InMemoryBytes} bytes.";
            throw new QdfException(LimitExceeded, cause, new(path));
        }
    }

    [GeneratedRegex(@"^[^\S\n]+", RegexOptions.Multiline)]
    private static partial Regex Indents();

    [GeneratedRegex(@"(?<!\S)(""[^""]*""|\S+)(?:[^\S\n]+|(?=\n|$))")]
    private static partial Regex Gaps();
}
