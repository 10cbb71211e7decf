namespace Qdf.Chemistry.Formats;

/// <summary>The part of a MOL record from its counts line to "M  END".</summary>
internal abstract class ConnectionTable(LineReader lines, MoleculeDraft draft)
{
    protected LineReader Lines { get; } = lines;

    protected MoleculeDraft Draft { get; } = draft;

    protected BondDraft Bonding { get; } = new();

    protected (int Atoms, int Bonds) Stated { get; set; }

    protected int AtomsFound { get; set; }

    protected int BondsFound { get; private set; }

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
            Draft.Fault(
                DataErrors.CountMismatch,
                $"The counts say {Stated.Atoms} atoms and {Stated.Bonds} bonds, but there are {AtomsFound} and {BondsFound}.",
                countsLine
            );
        }

        (Draft.Charge, Draft.ImpliedMultiplicity) = (Bonding.Charge, Bonding.Multiplicity);
        Draft.Bonding = Draft.IsFaulty ? null : Bonding.Table(AtomsFound);
        Draft.OpenValences = Draft.Bonding is { } table ? Bonding.OpenValences(table, Draft.Atoms) : 0;
    }

    protected abstract void ReadCounts();

    protected abstract void ReadLine();

    // Models do not use bonds, so a bond that cannot be read costs only the bond table.
    protected void AddBond(ReadOnlySpan<char> first, ReadOnlySpan<char> second, ReadOnlySpan<char> type)
    {
        static int Number(ReadOnlySpan<char> text) => NumberText.TryInteger(text, out int value) ? value : 0;
        if (++BondsFound <= Math.Min(Stated.Bonds, 8 * ReadLimits.Atoms))
        {
            Bonding.Bonds.Add(new StatedBond(Number(first), Number(second), Math.Clamp(Number(type), 0, 10)));
        }
    }

    protected int Integer(ReadOnlySpan<char> text)
    {
        if (!NumberText.TryInteger(text, out int value))
        {
            Draft.Fault(
                DataErrors.InvalidRecord,
                $"A whole number is expected in place of {Words.Quote(text)}.",
                Lines.Number
            );
        }

        return value;
    }
}
