using Qdf.Chemistry.Smiles;

namespace Qdf.Chemistry.Formats;

/// <summary>SMILES that were typed, or that stand one to a line in a file without a header.</summary>
internal static class SmilesList
{
    public static bool Fits(SourceFile file) =>
        file.IsChosen
        && file.FirstLines is not [""]
        && file.FirstLines.Where(line => line != "")
            .All(line => !AtomLine.LooksLikeOne(line) && SmilesParser.IsValid(Cells(line)[0]));

    public static IEnumerable<QdfMolecule> Read(SourceFile file)
    {
        bool isEmpty = file.FirstLines.Length < 8 && file.FirstLines.All(line => line is "" or ['#', ..]);
        IEnumerable<SmilesRow> rows = isEmpty ? throw file.Empty() : Rows(file);
        return SmilesRow.Build(rows, null, file.Context).Select(row => row.Molecule with { Split = file.Split });
    }

    public static SmilesRow ParseLine(string line, SourceLocation? source, IReporter reporter)
    {
        TableRow cells = Cells(line);
        if (cells.Cells.Length > 2)
        {
            reporter.WarnOnce($"{source?.Path ?? "-Smiles"}: Columns after the name are read only under a header.");
        }

        return new SmilesRow(cells[0], cells[1], source);
    }

    private static IEnumerable<SmilesRow> Rows(SourceFile file)
    {
        while (file.Lines.MoveToText())
        {
            if (file.Lines.Text.ToString() is [not '#', ..] line)
            {
                yield return ParseLine(line, file.At(file.Line), file.Context.Reporter);
            }
        }
    }

    /// <summary>A line is a SMILES, perhaps a CXSMILES block between bars, and perhaps a name and more.</summary>
    private static TableRow Cells(string line)
    {
        // No SMILES has a comma or a semicolon, so one that follows it separates cells.
        var words = new Words(line);
        string smiles = words.Next().ToString();
        if (smiles.IndexOfAny([',', ';']) is > 0 and int separator)
        {
            return TableFile.Split(line, smiles[separator]).FirstOrDefault(TableRow.Of([smiles], 0));
        }

        string[] blocks = words.Rest.ToString().Split('|', 3);
        return TableRow.Of([smiles, .. (blocks is ["", _, var after] ? after : $"{words.Rest}").Trim().Split('\t')], 0);
    }
}
