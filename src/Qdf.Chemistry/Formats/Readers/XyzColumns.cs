namespace Qdf.Chemistry.Formats;

/// <summary>Where Properties= puts the element, position, charge and magnetic moment on an extended XYZ atom line.</summary>
internal sealed record XyzColumns(string Text, int Count, int Element, int Position, int Charge, int OtherCharge, int Moment)
{
    public static XyzColumns? Parse(string text)
    {
        string[] parts = text.Split(':');
        int count = 0, element = -1, position = -1, charge = -1, otherCharge = -1, moment = -1;
        for (int i = 0; i < parts.Length; i += 3)
        {
            if (i + 2 >= parts.Length || !NumberText.TryInteger(parts[i + 2], out int width) || width < 1 || width > ReadLimits.LineLength - count)
            {
                return null;
            }

            switch ((parts[i].ToLowerInvariant(), width))
            {
                case ("species" or "symbols", 1):
                case ("z" or "numbers", 1) when element < 0:
                    element = count;
                    break;
                case ("pos" or "positions", 3):
                    position = count;
                    break;
                case ("initial_charges", 1):
                    charge = count;
                    break;
                case ("charges" or "charge", 1):
                    otherCharge = count;
                    break;
                case ("initial_magmoms", 1):
                case ("magmoms", 1) when moment < 0:
                    moment = count;
                    break;
            }

            count += width;
        }

        return element < 0 || position < 0 ? null : new XyzColumns(text, count, element, position, charge, otherCharge, moment);
    }

    public bool Fits(ReadOnlySpan<char> line)
    {
        var words = new Words(line);
        for (int column = 0; column < Position; column++)
        {
            _ = words.Next();
        }

        return NumberText.TryParse(words.Next(), out _) && NumberText.TryParse(words.Next(), out _) && NumberText.TryParse(words.Next(), out _);
    }

    /// <summary>Adds the atom to the draft, and returns its charge and moment.</summary>
    public (double Charge, double OtherCharge, double Moment) Read(ReadOnlySpan<char> line, long number, MoleculeDraft draft)
    {
        var words = new Words(line);
        ReadOnlySpan<char> element = [], x = [], y = [], z = [];
        double charge = 0, other = 0, moment = 0;
        for (int column = 0; column < Count; column++)
        {
            ReadOnlySpan<char> word = words.Next();
            if (word.IsEmpty)
            {
                draft.Fault(DataErrors.InvalidRecord, $"Properties= names {Count} columns, and this line has {column}.", number);
                return default;
            }

            element = column == Element ? word : element;
            x = column == Position ? word : x;
            y = column == Position + 1 ? word : y;
            z = column == Position + 2 ? word : z;
            charge = column == Charge && NumberText.TryParse(word, out double value) && double.IsFinite(value) ? value : charge;
            other = column == OtherCharge && NumberText.TryParse(word, out value) && double.IsFinite(value) ? value : other;
            moment = column == Moment && NumberText.TryParse(word, out value) && double.IsFinite(value) ? value : moment;
        }

        draft.AddAtom(element, x, y, z, number);
        return (charge, other, moment);
    }
}
