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
    ) =>
        Read(path, new ReadContext(options, reporter, cancellation), walker => walker.ReadPath(Path.GetFullPath(path)));

    /// <summary>Reads a stream as if it were the file of that name.</summary>
    internal static IEnumerable<QdfMolecule> Read(
        Stream stream,
        string name,
        ReadOptions options,
        IReporter reporter,
        CancellationToken cancellation
    ) =>
        Read(name, new ReadContext(options, reporter, cancellation), walker =>
            walker.ReadStream(stream, name, chosen: true)
        );

    /// <summary>Builds a molecule for each SMILES, which may be followed by a name as in a .smi file.</summary>
    internal static IEnumerable<QdfMolecule> FromSmiles(
        IReadOnlyList<string> smiles,
        ReadOptions options,
        IReporter reporter,
        CancellationToken cancellation
    )
    {
        var context = new ReadContext(options, reporter, cancellation);
        var reader = new SmilesReader(context);
        IEnumerable<SmilesRow> rows = smiles.Select(line => reader.ParseLine(line, null));
        return Read("-Smiles", context, _ => reader.Build(rows, smiles.Count, null).Select(result => result.Outcome));
    }

    private static IEnumerable<QdfMolecule> Read(
        string path,
        ReadContext context,
        Func<FileWalker, IEnumerable<Outcome>> start
    )
    {
        var walker = new FileWalker(context);
        bool any = false;
        QdfException? lastProblem = null;
        foreach ((QdfMolecule? molecule, QdfException? problem) in FileWalker.Catching(path, start(walker)))
        {
            any = true;
            if (molecule is not null)
            {
                yield return molecule;
            }
            else if (problem != lastProblem)
            {
                // A broken stream fails the entry being read and then the archive around it, with the same error.
                context.Reporter.Fail(lastProblem = problem!);
            }
        }

        if (!any)
        {
            context.Reporter.Fail(
                new QdfException(
                    DataErrors.NoMolecules,
                    $"It holds no molecule file. {walker.Skipped}".TrimEnd(),
                    new SourceLocation(path)
                )
            );
        }
        else if (walker.Skipped is { } skipped)
        {
            context.Warnings.Add("folders or archives with other files", $"{path}: {skipped}");
        }
    }
}
