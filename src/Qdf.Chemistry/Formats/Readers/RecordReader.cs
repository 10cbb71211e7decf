namespace Qdf.Chemistry.Formats;

/// <summary>Reads one format, record by record.</summary>
internal abstract class RecordReader(MoleculeDraft draft)
{
    /// <summary>How far the reading has come.</summary>
    protected abstract SourceLocation Location { get; }

    protected MoleculeDraft Draft { get; } = draft;

    /// <summary>A fault that does not spoil the record being read.</summary>
    protected QdfException? Aside { get; set; }

    public IEnumerable<Outcome> ReadAll(string path)
    {
        int faultsInARow = 0;
        bool any = false;
        while (ReadRecord())
        {
            any = true;
            Outcome outcome = Draft.Finish(isLast: AtEnd);
            yield return outcome;
            if (Aside is not null)
            {
                yield return new Outcome(null, Aside);
                Aside = null;
            }

            faultsInARow = outcome.Problem is null ? 0 : faultsInARow + 1;
            if (faultsInARow == ReadLimits.FaultsInARow && !AtEnd)
            {
                throw new QdfException(
                    DataErrors.LimitExceeded,
                    $"After {faultsInARow} faulty records in a row, the rest of the file is not read.",
                    Location
                );
            }
        }

        // A small data set may have nothing in its val.txt.
        if (!any && Draft.FileSplit is not (DataSplit.Validation or DataSplit.Test))
        {
            throw new QdfException(DataErrors.NoMolecules, "The file is empty.", new SourceLocation(path));
        }
    }

    /// <summary>Whether the record just read is known to be the last.</summary>
    protected bool AtEnd { get; set; }

    /// <summary>Fills the draft from the next record, or returns false at the end of the file.</summary>
    protected abstract bool ReadRecord();
}
