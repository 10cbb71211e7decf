namespace Qdf.Chemistry.Formats;

/// <summary>Reads molecules from files of any supported format, and from SMILES.</summary>
public static class MoleculeFiles
{
    /// <summary>
    /// Streams the molecules of a file, archive or folder. Whatever is wrong, a missing file included, goes to
    /// <see cref="IReporter.Fail"/>, and the other molecules go on.
    /// </summary>
    public static IEnumerable<QdfMolecule> Read(
        string path,
        ReadOptions options,
        IReporter reporter,
        CancellationToken cancellation
    ) => FileWalker.Read(path, null, new ReadContext(options, reporter, cancellation));

    /// <summary>Builds a molecule for each SMILES, which may be followed by a name as in a .smi file.</summary>
    internal static IEnumerable<QdfMolecule> FromSmiles(
        IReadOnlyList<string> smiles,
        ReadOptions options,
        IReporter reporter,
        CancellationToken cancellation
    )
    {
        var context = new ReadContext(options, reporter, cancellation);
        IEnumerable<SmilesRow> rows = smiles.Select(line => SmilesList.ParseLine(line, null, reporter));
        return context.Catching("-Smiles", SmilesRow.Build(rows, smiles.Count, context).Select(each => each.Molecule));
    }
}
