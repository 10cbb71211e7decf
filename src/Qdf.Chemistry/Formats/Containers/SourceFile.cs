namespace Qdf.Chemistry.Formats;

/// <summary>An open file or archive entry, as a format's signature and reader get it.</summary>
/// <param name="chosen">Whether the user named it. One that merely lies in a folder may be a README.</param>
internal sealed class SourceFile(string path, Stream source, bool chosen, Archives archives, ReadContext context)
    : IDisposable
{
    private const string Supported =
        "The formats are XYZ, SDF, MOL, MOL2, PDB, SMILES, tables with a column headed 'smiles', ASE's .db, .npz, "
        + "cubes, the QDF authors' text, and Gaussian, ORCA and Turbomole files. Convert others with "
        + "'obabel <file> -O out.xyz', or with 'ase convert <file> out.extxyz' to keep cells and forces.";

    private LineReader? _lines;

    public string Path => path;

    public string Stem { get; } = FileNames.Stem(path);

    public string Kind { get; } = FileNames.Kind(path);

    public bool IsChosen => chosen;

    public bool IsOnDisk => source is FileStream;

    public ReadContext Context => context;

    public PeekStream Stream { get; } = new(source);

    public DataSplit? Split { get; set; } = FileNames.SplitOf(path, needsSibling: true);

    /// <summary>The first 16 kB, tidied as <see cref="ReadText"/> does.</summary>
    public string Start => field ??= Tidy(Stream.Peek(PeekStream.Capacity));

    /// <summary>Up to eight, trimmed, from the first that has text.</summary>
    public string[] FirstLines => field ??= [.. Start.Trim().Split('\n', 9, StringSplitOptions.TrimEntries).Take(8)];

    /// <summary>The files in it, or null if it is no tar or zip archive.</summary>
    public IEnumerable<ArchiveEntry>? Entries => archives.List(Stream, source, path);

    public LineReader Lines => _lines ??= IsBinary ? throw Unknown() : new(Stream, path, context.Cancellation);

    /// <summary>The line being read, or 0 if the file is not read line by line.</summary>
    public long Line => _lines?.Number ?? 0;

    /// <summary>The labels of the last sound record that had any.</summary>
    public ICollection<string> LastLabels { get; private set; } = [];

    private bool IsBinary => Start.AsSpan(0, Math.Min(Start.Length, 64)).Contains('\0');

    public SourceLocation At(long line) => new(path, line > 0 ? line : null);

    public QdfException Error(string errorId, string cause, long line = 0) => new(errorId, cause, At(line));

    public QdfException Empty() => Error(NoMolecules, "The file is empty.");

    public QdfException Unknown() =>
        IsBinary ? Error(UnknownFormat, $"This is not a molecule file, nor text. {Supported}")
        : FirstLines is [""] ? Empty()
        : Error(UnknownFormat, $"This is not a molecule file. {Supported}", 1);

    /// <summary>The whole text with plain spaces, and lines that end in LF with no space before it.</summary>
    public string ReadText() => Tidy(InputFile.ReadAll(Stream, ReadLimits.InMemoryBytes, path));

    /// <summary>Reads records one after the other. Each starts with <see cref="Lines"/> on its first text.</summary>
    public IEnumerable<QdfMolecule> ReadRecords(Action<MoleculeDraft> read)
    {
        IEnumerable<MoleculeDraft> Records()
        {
            while (Lines.MoveToText())
            {
                var draft = new MoleculeDraft(this, Line);
                read(draft);
                LastLabels = draft.IsFaulty || draft.Labels.Names.Count == 0 ? LastLabels : draft.Labels.Names;
                yield return draft;
            }
        }

        return Finish(Records());
    }

    /// <summary>Checks and names the drafts. It looks one ahead, as a molecule that is alone is named so.</summary>
    public IEnumerable<QdfMolecule> Finish(params IEnumerable<MoleculeDraft> drafts)
    {
        QdfException? earlierProblem = context.LastProblem;
        using IEnumerator<MoleculeDraft> next = context.Catching(path, drafts).GetEnumerator();
        bool more = next.MoveNext();

        // A small data set may have nothing in its val.txt.
        if (!more && context.LastProblem == earlierProblem && Split is null or DataSplit.Train)
        {
            throw Empty();
        }

        for (long number = 1, faultsInARow = 0; more; number++)
        {
            MoleculeDraft draft = next.Current;
            more = next.MoveNext();
            if (draft.Finish(more || number > 1 ? number : null) is { } molecule)
            {
                faultsInARow = 0;
                yield return molecule;
            }
            else if (++faultsInARow == ReadLimits.FaultsInARow && more)
            {
                string cause = $"After {faultsInARow} faulty records in a row, the rest of the file is not read.";
                throw Error(LimitExceeded, cause, next.Current.FirstLine);
            }
        }
    }

    public void Dispose()
    {
        _lines?.Dispose();
        Stream.Dispose();
        source.Dispose();
    }

    private static string Tidy(ReadOnlySpan<byte> bytes)
    {
        string text = TextDecoder.WithLineFeeds(TextDecoder.Decode(bytes)).Replace('\u00A0', ' ');
        return string.Join('\n', text.Split('\n').Select(line => line.TrimEnd()));
    }
}
