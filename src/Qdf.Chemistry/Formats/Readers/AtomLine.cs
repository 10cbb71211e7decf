namespace Qdf.Chemistry.Formats;

/// <summary>Lines of the form "element x y z", with any further columns.</summary>
internal static class AtomLine
{
    /// <summary>A word and three numbers, whether or not they make sense.</summary>
    public static bool LooksLikeOne(ReadOnlySpan<char> line)
    {
        var words = new Words(line);
        _ = TakeElement(ref words);
        return NumberText.TryParse(words.Next(), out _, decimalComma: true)
            && NumberText.TryParse(words.Next(), out _, decimalComma: true)
            && NumberText.TryParse(words.Next(), out _, decimalComma: true);
    }

    /// <summary>Reads Cl, CL, cl, Cl2, Cl_a and 17 alike. The isotopes D and T have hydrogen's electrons.</summary>
    public static bool TryParseElement(ReadOnlySpan<char> word, out int atomicNumber)
    {
        if (NumberText.IsDigits(word))
        {
            return NumberText.TryInteger(word, out atomicNumber) && atomicNumber >= 1 && atomicNumber <= Elements.Count;
        }

        int letters = 0;
        while (letters < word.Length && char.IsLetter(word[letters]))
        {
            letters++;
        }

        return Elements.TryGetAtomicNumber(word[..letters] is "D" or "T" ? "H" : word[..letters], out atomicNumber)
            && word[letters..] is [] or [(>= '0' and <= '9') or '_' or '(', ..];
    }

    /// <summary>Adds the atom, and returns the rest of the line.</summary>
    public static ReadOnlySpan<char> Read(ReadOnlySpan<char> line, long number, MoleculeDraft draft)
    {
        var words = new Words(line);
        ReadOnlySpan<char> element = TakeElement(ref words);
        draft.AddAtom(element, words.Next(), words.Next(), words.Next(), number);
        ReadOnlySpan<char> rest = words.Rest;
        draft.OfferFourthNumber(words.Next());
        return rest;
    }

    // Some programs number their atom lines.
    private static ReadOnlySpan<char> TakeElement(scoped ref Words words)
    {
        ReadOnlySpan<char> first = words.Next();
        Words ahead = words;
        return NumberText.IsDigits(first) && ahead.Next() is [>= 'A', ..] second && TryParseElement(second, out _)
            ? words.Next()
            : first;
    }
}
