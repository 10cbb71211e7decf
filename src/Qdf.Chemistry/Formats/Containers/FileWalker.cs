using System.Globalization;

namespace Qdf.Chemistry.Formats;

/// <summary>
/// Descends through folders, archives and compression to the text, and hands that to its format's reader.
/// </summary>
internal sealed class FileWalker(ReadContext context)
{
    private const long ProgressFromBytes = 16 << 20;
    private const int MoleculesPerProgress = 5000;

    private readonly List<string> _firstSkipped = [];
    private int _skipped;

    /// <summary>A sentence on what was passed over, if anything was.</summary>
    public string? Skipped =>
        _skipped == 0
            ? null
            : $"Not read, as they are not molecule files or must be named: {Words.Some(_firstSkipped, _skipped)}.";

    /// <summary>
    /// Ends the sequence with a problem in place of an exception, so that the next file is still read.
    /// </summary>
    public static IEnumerable<Outcome> Catching(string path, IEnumerable<Outcome> outcomes)
    {
        using IEnumerator<Outcome> source = outcomes.GetEnumerator();
        QdfException? problem = null;
        while (Advance())
        {
            yield return source.Current;
        }

        if (problem is not null)
        {
            yield return new Outcome(null, problem);
        }

        bool Advance()
        {
            try
            {
                return source.MoveNext();
            }
            catch (Exception error) when (error is QdfException || InputFile.IsRefusal(error))
            {
                problem = error as QdfException ?? InputFile.Refused(path, error);
                return false;
            }
        }
    }

    public IEnumerable<Outcome> ReadPath(string path) =>
        Directory.Exists(path) ? ReadFolder(path) : ReadFile(path, chosen: true);

    /// <param name="chosen">Whether the user named this file. One that merely lies in a folder may be a README.</param>
    public IEnumerable<Outcome> ReadStream(Stream stream, string path, bool chosen)
    {
        long limit = Math.Max(
            context.Options.UnpackedBytes,
            ReadLimits.UnpackedRatio * (stream.CanSeek ? stream.Length : 0)
        );
        return Unpack(() => stream, path, path, new Archives(path, limit, context.Cancellation), 0, chosen);
    }

    private IEnumerable<Outcome> ReadFolder(string folder)
    {
        string[] paths = Directory.GetFileSystemEntries(folder);
        var files = new FolderFiles(paths);
        foreach (
            string path in paths
                .OrderBy(path => FileNames.SplitNamed(FileNames.Stem(path)))
                .ThenBy(path => path, StringComparer.Ordinal)
        )
        {
            context.Cancellation.ThrowIfCancellationRequested();
            IEnumerable<Outcome> outcomes = [];
            if (FileNames.IsIncidental(path) || path == context.Options.LabelPath)
            {
                continue;
            }

            if (!Directory.Exists(path))
            {
                outcomes = Wanted(path, files.Wants(path)) ? ReadFile(path, chosen: false) : [];
            }
            else if (context.Options.Recurse && new DirectoryInfo(path).LinkTarget is null)
            {
                outcomes = ReadFolder(path);
            }
            else
            {
                Skip($"{Path.GetFileName(path)} ({(context.Options.Recurse ? "a link" : "a folder: use -Recurse")})");
            }

            foreach (Outcome outcome in Catching(path, outcomes))
            {
                yield return outcome;
            }
        }
    }

    private IEnumerable<Outcome> ReadFile(string path, bool chosen)
    {
        using FileStream file = InputFile.Open(path);
        long length = file.CanSeek ? file.Length : 0;
        string activity = $"Reading {Path.GetFileName(path)}";
        long count = 0;
        foreach (Outcome outcome in Catching(path, ReadStream(file, path, chosen)))
        {
            if (length >= ProgressFromBytes && ++count % MoleculesPerProgress == 0)
            {
                context.Reporter.Progress(
                    activity,
                    string.Create(CultureInfo.CurrentCulture, $"{count:N0} molecules"),
                    Math.Min(0.99, (double)file.Position / length)
                );
            }

            yield return outcome;
        }

        if (count >= MoleculesPerProgress)
        {
            context.Reporter.Progress(activity, "Done", 1);
        }
    }

    private IEnumerable<Outcome> Unpack(
        Func<Stream> open,
        string path,
        string name,
        Archives archives,
        int depth,
        bool chosen
    )
    {
        if (depth > ReadLimits.ArchiveDepth)
        {
            throw new QdfException(
                DataErrors.LimitExceeded,
                $"Archives and compression are nested deeper than the limit of {ReadLimits.ArchiveDepth}.",
                new SourceLocation(path)
            );
        }

        using Stream source = open();
        using var stream = new PeekStream(source);
        IEnumerable<Outcome> outcomes;
        if (archives.Decompress(stream, path) is { } contents)
        {
            outcomes = Unpack(() => contents, path, FileNames.WithoutCompression(name), archives, depth + 1, chosen);
        }
        else if (
            (chosen && FileNames.IsTable(name))
            || (
                (chosen || FileNames.Format(name) == MoleculeFormat.Smiles)
                && SmilesTable.HasHeader(TextDecoder.Decode(stream.Peek(256)))
            )
        )
        {
            outcomes = ReadTable(stream, path);
        }
        else if (AseDatabaseReader.IsDatabase(stream.Peek(16)))
        {
            outcomes =
                source is FileStream
                    ? AseDatabaseReader.Read(path, context)
                    : throw new QdfException(
                        DataErrors.UnknownFormat,
                        "A database must be unpacked first.",
                        new SourceLocation(path)
                    );
        }
        else if (archives.List(stream, source, path, name) is { } entries)
        {
            outcomes =
                FileNames.Format(name) == MoleculeFormat.Npz
                    ? new NpzReader(new MoleculeDraft(context, path, MoleculeFormat.Npz), path).ReadAll(entries)
                    : entries
                        .Where(entry => IsWantedEntry(entry.Name))
                        .SelectMany(entry =>
                        {
                            string entryPath = $"{path}/{entry.Name.Replace('\\', '/')}";
                            return Catching(
                                entryPath,
                                Unpack(entry.Open, entryPath, entry.Name, archives, depth + 1, chosen: false)
                            );
                        });
        }
        else
        {
            outcomes = ReadText(stream, path, chosen);
        }

        foreach (Outcome outcome in outcomes)
        {
            yield return outcome;
        }
    }

    private IEnumerable<Outcome> ReadTable(Stream stream, string path)
    {
        ArraySegment<byte> bytes = InputFile.ReadAll(stream, ReadLimits.InMemoryBytes, path);
        using var again = new PeekStream(new MemoryStream(bytes.Array!, 0, bytes.Count));
        SmilesTable? table = SmilesTable.Find(TableText.Decode(bytes, path, context.Reporter), path, context.Options);
        foreach (Outcome outcome in table?.Read(context) ?? ReadText(again, path, chosen: true))
        {
            yield return outcome;
        }
    }

    private IEnumerable<Outcome> ReadText(PeekStream stream, string path, bool chosen)
    {
        string start = TextDecoder.Decode(stream.Peek(PeekStream.Capacity));
        MoleculeFormat? named = FileNames.Format(path)
            is not (MoleculeFormat.Npz or MoleculeFormat.AseDatabase)
                and var text
            ? text
            : null;
        if (named == MoleculeFormat.Cube)
        {
            return ReadLines(MoleculeFormat.Cube, stream, path);
        }

        // A folder's .log or .db may be anything, and counts only if it is what such a name is read for.
        bool incidental = !chosen && named is null && !FileNames.MayHoldMolecules(path);
        MoleculeFormat? format = incidental ? null : FormatDetector.Detect(start, named);
        if (
            (format is null || named is null)
            && (chosen || named is null)
            && ProgramFormats.Detect(start, path) is { } program
        )
        {
            return ReadProgramFile(program, stream, path);
        }

        if (
            incidental
            || (
                format is null
                && named == MoleculeFormat.AuthorsText
                && !chosen
                && FileNames.SplitNamed(FileNames.Stem(path)) is null
            )
        )
        {
            Skip(Path.GetFileName(path));
            return [];
        }

        format ??=
            chosen && !FileNames.IsTable(path) && FormatDetector.IsSmilesList(start) ? MoleculeFormat.Smiles : named;
        return ReadLines(FormatDetector.Require(format, start, path), stream, path);
    }

    private IEnumerable<Outcome> ReadProgramFile(ProgramFormat format, Stream stream, string path)
    {
        string text = ProgramFormats.Tidy(
            TextDecoder.Decode(InputFile.ReadAll(stream, ReadLimits.InMemoryBytes, path))
        );
        var draft = new MoleculeDraft(context, path, MoleculeFormat.Xyz);
        return format switch
        {
            ProgramFormat.GaussianInput or ProgramFormat.OrcaInput => new JobInputReader(
                format,
                text,
                draft,
                path
            ).ReadAll(path),
            ProgramFormat.GaussianOutput or ProgramFormat.OrcaOutput => new JobOutputReader(
                format,
                text,
                draft,
                path
            ).ReadAll(path),
            _ => ConvertedReader.Read(format, text, path, context),
        };
    }

    private IEnumerable<Outcome> ReadLines(MoleculeFormat format, PeekStream stream, string path)
    {
        using var lines = new LineReader(stream, path, context.Cancellation);
        var draft = new MoleculeDraft(context, path, format);
        foreach (
            Outcome outcome in format switch
            {
                MoleculeFormat.Xyz => new XyzReader(lines, draft).ReadAll(path),
                MoleculeFormat.Sdf => new SdfReader(lines, draft).ReadAll(path),
                MoleculeFormat.Cube => new CubeReader(lines, draft).ReadAll(path),
                MoleculeFormat.Smiles => new SmilesReader(context).Read(lines, path),
                _ => new AuthorsTextReader(lines, draft, path).ReadAll(path),
            }
        )
        {
            yield return outcome;
        }
    }

    private bool IsWantedEntry(string name) =>
        !FileNames.IsIncidental(name) && Wanted(name, FileNames.MayHoldMolecules(name));

    private bool Wanted(string path, bool wanted)
    {
        if (!wanted)
        {
            Skip(Path.GetFileName(path));
        }

        return wanted;
    }

    private void Skip(string name)
    {
        if (_skipped++ < 10)
        {
            _firstSkipped.Add(name);
        }
    }
}
