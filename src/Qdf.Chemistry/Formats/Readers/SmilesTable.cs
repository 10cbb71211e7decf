using System.Text.RegularExpressions;
using Qdf.Chemistry.Smiles;

namespace Qdf.Chemistry.Formats;

/// <summary>A table with a column of SMILES: each row is a molecule, its labels and its texts.</summary>
internal static partial class SmilesTable
{
    private const int RowsToTry = 20;

    public static bool Fits(SourceFile file)
    {
        // RDKit's .smi files start with a header.
        bool hasHeader = FirstLine().IsMatch(file.Start) && (file.IsChosen || FileNames.MayBeSmilesTable(file.Path));
        bool isTable = file.IsChosen && FileFormat.Named(file.Path)?.Reach == Reach.Nowhere;
        bool hasColumn = file.Context.Options.SmilesColumn is not null || Holds(file.Start, "smi");
        return hasHeader || (isTable && (hasColumn || Archives.IsZip(file.Stream.Peek(4))));
    }

    public static IEnumerable<QdfMolecule> Read(SourceFile file)
    {
        (LabelSheet sheet, int column) = Find(file, file.Context.Options);
        var labels = new RowLabels(sheet, file.Context.Options.Wants, file.Context.Reporter);
        labels.Texts.Remove(column);
        SmilesRow Parse(TableRow row) =>
            new(Extension().Replace(row[column], ""), row.Text(sheet.IdColumn), sheet.At(row), row);
        var rows = sheet.Rows is []
            ? throw file.Error(NoMolecules, "The table has no rows.")
            : sheet.Rows.Select(Parse);
        foreach (SmilesRow row in SmilesRow.Build(rows, sheet.Rows.Count, file.Context))
        {
            // The table's charge is that of the whole, of which -LargestFragment may have built a part.
            QdfMolecule built = row.Molecule with { Split = file.Split };
            QdfMolecule? labelled = labels.Apply(built, row.Cells!, needsValue: false);
            if (labelled is not null && labelled.Charge != built.Charge && built.Smiles == row.Smiles)
            {
                file.Context.Reporter.LeaveOut(built, InvalidRecord, "The charge is not that of the SMILES.");
            }
            else if (labelled is not null)
            {
                yield return labelled.Charge == built.Charge ? labelled : labelled with { Charge = built.Charge };
            }
        }

        labels.ReportGaps();
    }

    /// <summary>Of the headings and separators that may be meant, the one above most SMILES is.</summary>
    private static (LabelSheet Sheet, int Column) Find(SourceFile file, ReadOptions options)
    {
        var candidates =
            from table in TableFile.Read(file.Stream, file.Path, file.Context.Reporter)
            from header in table.Top.AsEnumerable().Reverse()
            let columns = Columns(header, options.SmilesColumn)
            where columns is not []
            let below = table.Top.Where(row => row.Line > header.Line).Take(RowsToTry)
            orderby below.Count(row => SmilesParser.IsValid(row[columns[0]])) descending, header.Cells.Length == 1
            select (table, header, columns);
        if (candidates.FirstOrDefault() is not ({ } found, var headings, var named))
        {
            throw options.SmilesColumn is { } wanted
                ? file.Error(InvalidLabelFile, $"There is no column {Quote(wanted)}.", 1)
                : file.Error(UnknownFormat, "No column is headed 'smiles'. Name one with -SmilesColumn.", 1);
        }

        int id = IdColumns.Named(headings, options.IdColumn);
        string? fault =
            named.Length > 1 ? $"Choose one of {Some(named.Select(i => headings[i]))} with -SmilesColumn."
            : id < 0 && options.IdColumn is not null ? $"There is no column {Quote(options.IdColumn)}."
            : null;
        return fault is null
            ? (new LabelSheet(found, headings, id < 0 ? named[0] : id, file.Path), named[0])
            : throw file.Error(InvalidLabelFile, fault, headings.Line);
    }

    // Isomeric SMILES have the stereochemistry that canonical ones beside them may lack.
    private static int[] Columns(TableRow header, string? name)
    {
        int Preference(string cell) =>
            name is not null ? (Same(cell, name) ? 1 : 0)
            : !Heading().IsMatch(cell) ? 0
            : cell.StartsWith("iso", StringComparison.OrdinalIgnoreCase) ? 3
            : Same(cell, "smiles") ? 2
            : 1;
        int best = header.Cells.Select(Preference).Append(1).Max();
        return [.. Enumerable.Range(0, header.Cells.Length).Where(column => Preference(header[column]) == best)];
    }

    [GeneratedRegex(@"(?i)^(smi|[\w #.()-]{0,40}smiles[\w .()-]{0,40})$")]
    private static partial Regex Heading();

    [GeneratedRegex(@"(?i)^\s*((id|name)[,;\t ]+)?\w*smiles\b")]
    private static partial Regex FirstLine();

    [GeneratedRegex(@" \|.*\|$")]
    private static partial Regex Extension();
}
