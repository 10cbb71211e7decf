namespace Qdf.Chemistry.Formats;

/// <summary>One record of an SDF or MOL file: the header and data fields around a connection table.</summary>
internal sealed class SdfReader(MoleculeDraft draft, LineReader lines)
{
    private const int HeaderLines = 3;

    public static bool Fits(SourceFile file) => file.FirstLines.Any(line => MolTable.IsVersioned(line));

    public static IEnumerable<QdfMolecule> Read(SourceFile file) =>
        file.ReadRecords(draft => new SdfReader(draft, file.Lines).ReadRecord());

    public static bool IsRecordEnd(ReadOnlySpan<char> line) => line.StartsWith("$$$$");

    public static bool EndsField(ReadOnlySpan<char> line) => IsRecordEnd(line) || StartsField(line);

    private static bool StartsField(ReadOnlySpan<char> line) => line is ['>', ..] && line.Contains('<');

    /// <summary>True where the program line says 2D, and false where it says 3D.</summary>
    private static bool? Dimensions(string line)
    {
        string upToCode = line.Length >= 22 && line[21] == 'D' ? line[..22] : line.TrimEnd();
        return upToCode is [.., ('2' or '3') and var digit, 'D'] ? digit == '2' : null;
    }

    private void ReadRecord()
    {
        ReadHeader();
        if (!draft.IsFaulty)
        {
            new MolTable(draft, lines).Read();
        }

        for (lines.Move(); !lines.AtEnd && !IsRecordEnd(lines.Text); )
        {
            if (StartsField(lines.Text))
            {
                ReadField();
                continue;
            }

            if (MolTable.IsVersioned(lines.Text))
            {
                draft.Fault(InvalidRecord, "Another molecule starts here with no $$$$ before it, and is not read.");
            }

            lines.Move();
        }

        if (lines.AtEnd && draft.Labels.Names.Count < draft.File.LastLabels.Count)
        {
            draft.Fault(TruncatedRecord, "The file ends before the record's $$$$ line, and data fields are missing.");
        }
    }

    // A title may be blank, and people add and strip blank lines, so the header is found back from the counts line.
    private void ReadHeader()
    {
        List<string> header = [];
        bool InHeader() => !lines.AtEnd && !IsRecordEnd(lines.Text) && !MolTable.IsCountsLine(lines.Raw);
        for (; header.Count <= HeaderLines && InHeader(); lines.MoveToText())
        {
            header.Add(lines.Raw.ToString());
        }

        bool isFull = lines.Number - draft.FirstLine >= HeaderLines;
        bool titled = header is [var first, ..] && (isFull || Dimensions(first) is null);
        draft.FirstLine = titled ? draft.FirstLine : Math.Max(1, lines.Number - HeaderLines);
        draft.Id = titled ? header[0].Trim() : null;
        draft.StatedFlat = header.Skip(titled ? 1 : 0).Select(Dimensions).FirstOrDefault();
        if (lines.AtEnd)
        {
            draft.Fault(TruncatedRecord, "The file ends before the record's counts line.", draft.FirstLine);
        }
        else if (header.Count > HeaderLines || IsRecordEnd(lines.Text))
        {
            draft.Fault(InvalidRecord, "The fourth line of a record must count its atoms and bonds.", draft.FirstLine);
            lines.Repeat();
        }
    }

    /// <summary>Reads from the heading of a data field to the line after its value.</summary>
    private void ReadField()
    {
        ReadOnlySpan<char> rest = lines.Text[(lines.Text.IndexOf('<') + 1)..];
        string heading = draft.Context.Intern((rest.LastIndexOf('>') is >= 0 and int end ? rest[..end] : rest).Trim());
        (long line, List<string> value) = (lines.Number + 1, []);
        while (lines.Move() && !lines.Text.IsEmpty && !EndsField(lines.Text))
        {
            value.AddRange(value.Count < 2 ? [lines.Text.ToString()] : []);
        }

        // The last $$$$ is often left out. A value without its line ending may be cut, if earlier records were closed.
        (string name, string? unit) = draft.Context.Parsed(heading, LabelHeading.Parse);
        if (lines.AtEnd && (value is [] || (!lines.IsEnded && draft.File.LastLabels.Count > 0)))
        {
            draft.Fault(TruncatedRecord, $"The file ends inside the data field {Quote(heading)}.");
        }
        else if (value.Count <= 1 && heading != "" && !draft.IsFaulty)
        {
            draft.Line = line;
            RecordFields.Add(draft, name, value.FirstOrDefault(""), name == heading ? null : unit);
            draft.Line = null;
        }
    }
}
