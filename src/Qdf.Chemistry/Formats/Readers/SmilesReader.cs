using System.Globalization;
using Qdf.Chemistry.Smiles;

namespace Qdf.Chemistry.Formats;

/// <summary>A SMILES, with the name that is given for it and the row of labels that it stands in.</summary>
internal sealed record SmilesRow(string Smiles, string? Name, SourceLocation? Source, CsvRow? Cells = null);

/// <summary>Gives molecules for SMILES that were typed, or that stand one to a line in a file.</summary>
internal sealed class SmilesReader(ReadContext context)
{
    private const string Activity = "Building molecules from SMILES";
    private const int RowsPerProgress = 24;

    /// <summary>A line is a SMILES, perhaps a CXSMILES block between bars, and perhaps a name.</summary>
    public SmilesRow ParseLine(ReadOnlySpan<char> line, SourceLocation? source)
    {
        var words = new Words(line);
        string smiles = words.Next().ToString();
        ReadOnlySpan<char> name =
            words.Rest is ['|', .. var block] && block.IndexOf('|') is >= 0 and int end
                ? block[(end + 1)..].TrimStart()
                : words.Rest;
        if (name.IndexOf('\t') is >= 0 and int tab)
        {
            context.Warnings.Once(
                $"{source?.Path ?? "-Smiles"}: Columns after the name are read only under a header that names them."
            );
            name = name[..tab].TrimEnd();
        }

        return new SmilesRow(smiles, name.IsEmpty ? null : name.ToString(), source);
    }

    public IEnumerable<Outcome> Read(LineReader lines, string path)
    {
        IEnumerable<SmilesRow> Rows()
        {
            bool any = false;
            while (lines.MoveToText())
            {
                if (lines.Text[0] != '#')
                {
                    any = true;
                    yield return ParseLine(lines.Text, lines.Location);
                }
            }

            if (!any)
            {
                throw new QdfException(DataErrors.NoMolecules, "The file is empty.", new SourceLocation(path));
            }
        }

        return Build(Rows(), null, FileNames.SplitOf(path, MoleculeFormat.Smiles)).Select(result => result.Outcome);
    }

    /// <param name="total">The number of rows, where it is known.</param>
    public IEnumerable<(SmilesRow Row, Outcome Outcome)> Build(
        IEnumerable<SmilesRow> rows,
        int? total,
        DataSplit? split
    )
    {
        int count = 0;
        var builder = new SmilesBuilder(
            context.Options.OpenBabel,
            context.Cancellation,
            context.Options.Conformers ?? 1
        );
        foreach ((SmilesRow row, BuiltSmiles built) in builder.Build(rows, row => row.Smiles))
        {
            if (++count % RowsPerProgress == 0)
            {
                context.Reporter.Progress(
                    Activity,
                    count.ToString("N0", CultureInfo.CurrentCulture),
                    count / (total + 1.0) ?? 0
                );
            }

            Outcome outcome = Describe(row, built, split);
            if (context.Options.Conformers is null || outcome.Molecule is not { } first)
            {
                yield return (row, outcome);
                continue;
            }

            foreach ((int n, QdfMolecule conformer) in built.Others.Prepend(first).Index())
            {
                yield return (
                    row,
                    new Outcome(first with { Id = $"{first.Id}/{n + 1}", Atoms = conformer.Atoms }, null)
                );
            }
        }

        if (count >= RowsPerProgress)
        {
            context.Reporter.Progress(Activity, "Done", 1);
        }
    }

    private Outcome Describe(SmilesRow row, BuiltSmiles built, DataSplit? split)
    {
        string id = row.Name ?? row.Smiles;
        if (built.Molecule is not { } molecule)
        {
            return new Outcome(null, DataErrors.LeftOut(id, built.Problem!.ErrorId, built.Problem.Message, row.Source));
        }

        context.Warnings.State(row.Source, id, molecule.Charge, molecule.Multiplicity);
        if (built.Fallback is { } forceField)
        {
            string cause =
                $"MMFF94 cannot describe {Words.Quote(id)}, so its geometry is from {forceField}, which is rougher.";
            context.Warnings.Add("geometries not from MMFF94", row.Source, cause);
        }

        return new Outcome(molecule with { Id = id, Alias = row.Smiles, Source = row.Source, Split = split }, null);
    }
}
