using System.Text.RegularExpressions;
using Qdf.Chemistry.Smiles;

namespace Qdf.Chemistry.Formats;

/// <summary>A table with a column of SMILES: each row is a molecule and its labels.</summary>
internal sealed partial record SmilesTable(LabelSheet Sheet, int Column, string Path)
{
    private const int RowsToTry = 20;

    /// <summary>Whether a text starts with a header that has a SMILES column, as RDKit's .smi files do.</summary>
    public static bool HasHeader(ReadOnlySpan<char> start) => FirstLine().IsMatch(start);

    /// <summary>
    /// Null if no heading names SMILES. Of the headings and separators that may be meant, the one above most SMILES is.
    /// </summary>
    public static SmilesTable? Find(string text, string path, ReadOptions options)
    {
        text = LabelSheet.Normalize(text, path);
        var candidates =
            from separator in LabelSheet.Separators
            let top = CsvRows.Read(text, separator).Take(LabelSheet.RowsToInspect).ToList()
            from header in top.AsEnumerable().Reverse()
            let columns = Columns(header, options.SmilesColumn)
            where columns is not []
            let below = top.Where(row => row.Line > header.Line).Take(RowsToTry)
            select (separator, header, columns, valid: below.Count(row => SmilesParser.IsValid(row[columns[0]])));
        if (
            candidates
                .OrderByDescending(each => each.valid)
                .ThenBy(each => each.header.Cells.Length == 1)
                .FirstOrDefault()
            is not
            (char found, { } headings, var named, _)
        )
        {
            return options.SmilesColumn is not { } wanted
                ? null
                : throw new QdfException(
                    DataErrors.InvalidLabelFile,
                    $"There is no column {Words.Quote(wanted)}.",
                    new(path, 1)
                );
        }

        int id = IdColumns.Named(headings, options.IdColumn);
        string? fault =
            named.Length > 1
                ? $"Choose one of {Words.Some(named.Select(i => headings[i]), named.Length)} with -SmilesColumn."
            : id < 0 && options.IdColumn is not null ? $"There is no column {Words.Quote(options.IdColumn)}."
            : null;
        return fault is null
            ? new SmilesTable(LabelSheet.Below(text, found, headings, id < 0 ? named[0] : id), named[0], path)
            : throw new QdfException(DataErrors.InvalidLabelFile, fault, new SourceLocation(path, headings.Line));
    }

    public IEnumerable<Outcome> Read(ReadContext context)
    {
        if (Sheet.Rows.Count == 0)
        {
            throw new QdfException(DataErrors.NoMolecules, "The table has no rows.", new SourceLocation(Path));
        }

        var labels = new RowLabels(Sheet, Path, context.Options.Wants, context.Reporter);
        var reader = new SmilesReader(context);
        IEnumerable<SmilesRow> rows = Sheet.Rows.Select(row => new SmilesRow(
            WithoutExtension(row[Column]),
            row[Sheet.IdColumn] is not "" and var id ? id : null,
            labels.At(row),
            row
        ));
        foreach (
            (SmilesRow row, Outcome built) in reader.Build(
                rows,
                Sheet.Rows.Count,
                FileNames.SplitOf(Path, MoleculeFormat.Smiles)
            )
        )
        {
            Outcome outcome = built.Molecule is null
                ? built
                : labels.Apply(built.Molecule, row.Cells!, needsValue: false);
            yield return outcome.Molecule is { } molecule && molecule.Charge != built.Molecule!.Charge
                ? new(
                    null,
                    DataErrors.LeftOut(
                        molecule.Id,
                        DataErrors.InvalidRecord,
                        "The charge is not that of the SMILES.",
                        row.Source
                    )
                )
                : outcome;
        }

        foreach (QdfException gap in labels.Gaps())
        {
            yield return new Outcome(null, gap);
        }
    }

    private static string WithoutExtension(string cell) =>
        cell is [.., '|'] && cell.IndexOf(" |", StringComparison.Ordinal) is > 0 and int block ? cell[..block] : cell;

    // Isomeric SMILES have the stereochemistry that canonical ones beside them may lack.
    private static int[] Columns(CsvRow header, string? name)
    {
        Func<string, bool>[] preferences = name is not null
            ? [cell => cell.Equals(name, StringComparison.OrdinalIgnoreCase)]
            :
            [
                cell => Heading().IsMatch(cell) && cell.StartsWith("iso", StringComparison.OrdinalIgnoreCase),
                cell => cell.Equals("smiles", StringComparison.OrdinalIgnoreCase),
                Heading().IsMatch,
            ];
        return preferences
            .Select(fits => header.Cells.Index().Where(cell => fits(cell.Item)).Select(cell => cell.Index).ToArray())
            .FirstOrDefault(columns => columns is not [], []);
    }

    [GeneratedRegex(
        @"^(smi|[\w #.()-]{0,40}smiles[\w .()-]{0,40})$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Heading();

    [GeneratedRegex(@"^\s*((id|name)[,;\t ]+)?\w*smiles\b", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex FirstLine();
}
