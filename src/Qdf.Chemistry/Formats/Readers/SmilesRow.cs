using Qdf.Chemistry.Smiles;

namespace Qdf.Chemistry.Formats;

/// <summary>A SMILES, with the name that is given for it and the row of a table that it stands in.</summary>
internal sealed record SmilesRow(string Smiles, string Name, SourceLocation? Source, TableRow? Cells = null)
{
    private const string Activity = "Building molecules from SMILES";
    private const int RowsPerProgress = 24;

    /// <summary>Set by <see cref="Build"/>.</summary>
    public QdfMolecule Molecule { get; private init; } = null!;

    /// <summary>A row for each molecule, in order. A row that gives none is reported.</summary>
    /// <param name="total">The number of rows, where it is known.</param>
    public static IEnumerable<SmilesRow> Build(IEnumerable<SmilesRow> rows, int? total, ReadContext context)
    {
        (ReadOptions options, IReporter reporter, int count) = (context.Options, context.Reporter, 0);
        string Wanted(SmilesRow row) => options.LargestFragment ? LargestFragment.Of(row.Smiles) : row.Smiles;
        var builder = new SmilesBuilder(options.OpenBabel, context.Cancellation, options.Conformers ?? 1);
        foreach ((SmilesRow row, BuiltSmiles built) in builder.Build(rows, Wanted))
        {
            if (++count % RowsPerProgress == 0)
            {
                reporter.Progress(Activity, $"{count:N0}", count / (total + 1.0) ?? 0);
            }

            foreach (QdfMolecule molecule in row.Describe(built, reporter, isNumbered: options.Conformers is not null))
            {
                yield return row with
                {
                    Molecule = molecule,
                };
            }
        }

        if (count >= RowsPerProgress)
        {
            reporter.Progress(Activity, "Done", 1);
        }
    }

    private QdfMolecule[] Describe(BuiltSmiles built, IReporter reporter, bool isNumbered)
    {
        string id = Name == "" ? Smiles : Name;
        if (built is { Molecule: null, Problem: { } problem })
        {
            reporter.Fail(LeftOut(id, problem.ErrorId, problem.Message, Source));
            return [];
        }

        QdfMolecule Named(QdfMolecule conformer, int n) =>
            conformer with
            {
                Id = isNumbered ? $"{id}/{n + 1}" : id,
                Alias = Smiles,
                Source = Source,
            };
        QdfMolecule[] conformers = [.. built.Conformers.Select(Named)];
        reporter.WarnOfSpin(conformers[0]);
        built.Doubts.ForEach(doubt => reporter.WarnOf(doubt.Kind, Source, $"{Quote(id)} {doubt.Cause}"));
        return conformers;
    }
}
