namespace Qdf.Chemistry.Formats;

/// <summary>The part of a MOL record from its counts line to "M  END". Bonds are only counted, since models do not use them.</summary>
internal abstract class ConnectionTable(LineReader lines, MoleculeDraft draft)
{
    protected LineReader Lines { get; } = lines;

    protected MoleculeDraft Draft { get; } = draft;

    protected (int Atoms, int Bonds) Stated { get; set; }

    protected int AtomsFound { get; set; }

    protected int BondsFound { get; set; }

    public void Read()
    {
        long countsLine = Lines.Number;
        ReadCounts();
        bool closed = false;
        while (!closed && Lines.MoveToText())
        {
            var words = new Words(Lines.Text);
            if (SdfReader.IsRecordEnd(Lines.Text) || Lines.Text is ['>', ..])
            {
                Lines.Repeat();
                closed = true;
            }
            else if (words.Next() is "M" && words.Next() is "END")
            {
                closed = true;
            }
            else
            {
                ReadLine();
            }
        }

        if (!closed)
        {
            Draft.Fault(DataErrors.TruncatedRecord, "The file ends before the record's 'M  END'.", Lines.Number);
        }
        else if ((AtomsFound, BondsFound) != Stated)
        {
            Draft.Fault(DataErrors.CountMismatch, $"The counts say {Stated.Atoms} atoms and {Stated.Bonds} bonds, but there are {AtomsFound} and {BondsFound}.", countsLine);
        }
    }

    protected abstract void ReadCounts();

    protected abstract void ReadLine();

    protected int Integer(ReadOnlySpan<char> text)
    {
        if (!NumberText.TryInteger(text, out int value))
        {
            Draft.Fault(DataErrors.InvalidRecord, $"A whole number is expected in place of {Words.Quote(text)}.", Lines.Number);
        }

        return value;
    }
}
