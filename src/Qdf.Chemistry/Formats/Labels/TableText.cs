using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace Qdf.Chemistry.Formats;

/// <summary>The text of a table, whether it is plain, compressed or an Excel workbook.</summary>
internal static partial class TableText
{
    public static string ReadFile(string path, IReporter reporter)
    {
        try
        {
            using FileStream file = InputFile.Open(path);
            using var stream = new PeekStream(file);
            using Stream? unpacked = new Archives(path, long.MaxValue, default).Decompress(stream, path);
            return Decode(InputFile.ReadAll(unpacked ?? stream, ReadLimits.InMemoryBytes, path), path, reporter);
        }
        catch (Exception error) when (InputFile.IsRefusal(error))
        {
            throw InputFile.Refused(path, error);
        }
    }

    public static string Decode(ArraySegment<byte> bytes, string path, IReporter reporter)
    {
        if (!bytes.AsSpan().StartsWith("PK\u0003\u0004"u8))
        {
            return TextDecoder.Decode(bytes);
        }

        (string text, string? notice) = FromWorkbook(bytes, path);
        if (notice is not null)
        {
            reporter.Warn($"{path}: {notice}");
        }

        return text;
    }

    // A parser given a corrupt workbook may throw anything.
    private static (string Text, string? Notice) FromWorkbook(ArraySegment<byte> bytes, string path)
    {
        try
        {
            using var stream = new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count);
            using (var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true))
            {
                CheckSize(zip.Entries.Sum(entry => (double)entry.Length), path);
            }

            stream.Position = 0;
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using IExcelDataReader workbook = ExcelReaderFactory.CreateOpenXmlReader(stream);
            var sheets = new List<(string Name, string Text)>();
            do
            {
                // A sheet of notes has neither a number beside another cell nor a heading for SMILES.
                if (workbook.VisibleState == "visible" && Sheet(workbook, path) is var text && IsData().IsMatch(text))
                {
                    sheets.Add((workbook.Name, text));
                }
            } while (sheets.Count < 2 && workbook.NextResult());
            return sheets is [var first, ..]
                ? (
                    first.Text,
                    sheets.Count > 1 ? $"Only the first sheet with data, {Words.Quote(first.Name)}, is read." : null
                )
                : ("", null);
        }
        catch (Exception error) when (error is not QdfException)
        {
            throw new QdfException(
                DataErrors.InvalidLabelFile,
                $"This is not a sound .xlsx workbook. {error.Message}",
                new(path),
                error
            );
        }
    }

    // One line for each row, so that the lines in messages are the sheet's row numbers.
    private static string Sheet(IExcelDataReader sheet, string path)
    {
        var text = new StringBuilder();
        while (sheet.Read())
        {
            text.AppendJoin('\t', Enumerable.Range(0, sheet.FieldCount).Select(column => Cell(sheet, column)))
                .Append('\n');
            CheckSize(text.Length, path);
        }

        return text.ToString();
    }

    private static string Cell(IExcelDataReader sheet, int column) =>
        sheet.GetValue(column) switch
        {
            null => "",

            // A fourth decimal keeps 1.234 from looking like thousands beside text that has decimal commas.
            double number => NumberText.Write(number) is var digits && NumberText.CouldBeThousands(digits)
                ? $"{digits}0"
                : digits,
            var other =>
                $"\"{Convert.ToString(other, CultureInfo.InvariantCulture)!.ReplaceLineEndings(" ").Replace("\"", "\"\"")}\"",
        };

    [GeneratedRegex(
        @"\t""?[-(]?[0-9]|[0-9]\t+""|""\w*smiles""",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex IsData();

    private static void CheckSize(double size, string path)
    {
        if (size > ReadLimits.InMemoryBytes)
        {
            string cause = $"The workbook unpacks to more than the limit of {ReadLimits.InMemoryBytes} bytes.";
            throw new QdfException(DataErrors.LimitExceeded, cause, new SourceLocation(path));
        }
    }
}
