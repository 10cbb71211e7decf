namespace Qdf.Chemistry.Formats;

/// <summary>SDF and MOL files: the header and data fields around a V2000 or V3000 connection table.</summary>
internal sealed class SdfReader(LineReader lines, MoleculeDraft draft) : TextRecordReader(lines, draft)
{
    private const int HeaderLines = 3;

    private readonly List<(string Text, long Line)> _header = [];

    public static bool IsRecordEnd(ReadOnlySpan<char> line) => line.StartsWith("$$$$");

    public static bool IsVersionedCountsLine(ReadOnlySpan<char> line) =>
        line is [>= '0' and <= '9', ..]
        && (
            line.EndsWith("V2000", StringComparison.OrdinalIgnoreCase)
            || line.EndsWith("V3000", StringComparison.OrdinalIgnoreCase)
        )
        && NumberText.IsWholeNumbers(line[..^5]);

    protected override bool ReadRecord()
    {
        if (!ReadHeader())
        {
            return false;
        }

        if (!Draft.IsFaulty)
        {
            ConnectionTable table = Lines.Text.EndsWith("V3000", StringComparison.OrdinalIgnoreCase)
                ? new V3000Table(Lines, Draft)
                : new V2000Table(Lines, Draft);
            table.Read();
        }

        ReadFields();
        return true;
    }

    // A title may be blank, and people add and strip blank lines, so the header is found from the counts line
    // backwards.
    private bool ReadHeader()
    {
        _header.Clear();
        if (!Lines.MoveToText())
        {
            return false;
        }

        long first = Lines.Number;
        bool more = true;
        while (more && _header.Count <= HeaderLines && !IsRecordEnd(Lines.Text) && !IsCountsLine(Lines.Raw))
        {
            _header.Add((Lines.Raw.ToString(), Lines.Number));
            more = Lines.MoveToText();
        }

        bool titled = _header.Count > 0 && (Lines.Number - first >= HeaderLines || Dimensions(_header[0].Text) is null);
        Draft.Start(titled ? first : Math.Max(1, Lines.Number - HeaderLines));
        Draft.Id = titled ? _header[0].Text.Trim() : null;
        Draft.StatedFlat = _header.Skip(titled ? 1 : 0).Select(line => Dimensions(line.Text)).FirstOrDefault();
        if (!more)
        {
            Draft.Fault(DataErrors.TruncatedRecord, "The file ends before the record's counts line.");
        }
        else if (_header.Count > HeaderLines || IsRecordEnd(Lines.Text))
        {
            Draft.Fault(DataErrors.InvalidRecord, "The fourth line of a record must count its atoms and bonds.");
            Lines.Repeat();
        }

        return true;
    }

    // Files older than V2000 have no version, and then only a line of nothing but small numbers will do.
    public static bool IsCountsLine(ReadOnlySpan<char> raw) =>
        IsVersionedCountsLine(raw.Trim())
        || (
            raw is [_, _, >= '0' and <= '9', _, _, >= '0' and <= '9', ..]
            && raw.Trim().Contains(' ')
            && NumberText.IsWholeNumbers(raw)
        );

    /// <summary>True where the program line says 2D, and false where it says 3D.</summary>
    private static bool? Dimensions(string line)
    {
        ReadOnlySpan<char> code =
            line.Length >= 22 && line[21] == 'D' ? line.AsSpan(20, 2)
            : line.AsSpan().TrimEnd() is [.., _, _] text ? text[^2..]
            : [];
        return code switch
        {
            "2D" => true,
            "3D" => false,
            _ => null,
        };
    }

    private void ReadFields()
    {
        string? heading = null;
        string? value = null;
        long line = 0;
        int valueLines = 0;
        while (!(AtEnd = !Lines.Move()))
        {
            ReadOnlySpan<char> text = Lines.Text;
            bool startsField = text is ['>', ..] && text.Contains('<');
            if (heading is not null && (text.IsEmpty || startsField || IsRecordEnd(text)))
            {
                AddField(heading, valueLines <= 1 ? value ?? "" : null, line);
                heading = null;
            }

            if (IsRecordEnd(text))
            {
                // Only a record without a title needs to know whether it is alone, and a blank title is not lost by
                // looking.
                AtEnd = !Lines.MoveToText();
                if (!AtEnd)
                {
                    Lines.Repeat();
                }

                return;
            }

            if (startsField)
            {
                ReadOnlySpan<char> name = text[(text.IndexOf('<') + 1)..];
                name = (name.LastIndexOf('>') is >= 0 and int end ? name[..end] : name).Trim();
                (heading, value, line, valueLines) = (
                    name.IsEmpty ? null : Draft.Context.Intern(name),
                    null,
                    Lines.Number,
                    0
                );
            }
            else if (heading is not null)
            {
                (value, line) = valueLines++ == 0 ? (text.ToString(), Lines.Number) : (value, line);
            }
            else if (IsVersionedCountsLine(text))
            {
                Fault(
                    DataErrors.InvalidRecord,
                    "Another molecule starts here, with no $$$$ line before it, and is not read."
                );
            }
        }

        // The last $$$$ is often left out. A value without its line ending may be cut, if earlier records were closed.
        if (heading is not null && (value is null || !(Lines.IsEnded || Draft.IsFirst)))
        {
            Fault(DataErrors.TruncatedRecord, $"The file ends inside the data field {Words.Quote(heading)}.");
        }
        else if (heading is not null)
        {
            AddField(heading, valueLines == 1 ? value : null, line);
        }

        if (Draft.Labels.AreFewerThanLast)
        {
            Fault(
                DataErrors.TruncatedRecord,
                "The file ends before the record's $$$$ line, and data fields are missing."
            );
        }
    }

    /// <param name="value">Null for a text of several lines.</param>
    private void AddField(string heading, string? value, long line)
    {
        (string name, string? unit) = Draft.Context.Heading(heading);
        if (value is null)
        {
            Draft.PassOver(name);
        }
        else if (!Draft.IsFaulty)
        {
            RecordFields.Add(Draft, name, value, name == heading ? null : unit, line);
        }
    }
}
