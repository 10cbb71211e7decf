using System.Buffers;

namespace Qdf.Chemistry.Formats;

/// <summary>The lines of one record that have the form "element x y z", with any further columns.</summary>
internal sealed class AtomLine(MoleculeDraft draft)
{
    private static readonly SearchValues<char> AfterSymbol = SearchValues.Create("0123456789_(");

    private readonly List<QdfAtom> _afterNuclearCharge = [];

    /// <summary>A word and three numbers, whether or not they make sense.</summary>
    public static bool LooksLikeOne(ReadOnlySpan<char> line)
    {
        var words = new Words(line);
        _ = TakeElement(ref words);
        return NumberText.IsNumber(words.Next())
            && NumberText.IsNumber(words.Next())
            && NumberText.IsNumber(words.Next());
    }

    /// <summary>Reads Cl, CL, cl, Cl2, Cl_a and 17 alike. The isotopes D and T have hydrogen's electrons.</summary>
    public static int? Element(ReadOnlySpan<char> word)
    {
        ReadOnlySpan<char> symbol = word.IndexOfAny(AfterSymbol) is >= 0 and int end ? word[..end] : word;
        return Elements.TryGetAtomicNumber(symbol is "D" or "T" ? "H" : symbol, out int z) ? z
            : NumberText.IsDigits(word) && NumberText.TryInteger(word, out z) && z >= 1 && z <= Elements.Count ? z
            : null;
    }

    /// <summary>Adds the atom, and returns the rest of the line.</summary>
    public ReadOnlySpan<char> Read(ReadOnlySpan<char> line)
    {
        var words = new Words(line);
        draft.AddAtom(TakeElement(ref words), words.Next(), words.Next(), words.Next());
        if (draft.Atoms is [.., var atom] && atom.X == atom.AtomicNumber)
        {
            _afterNuclearCharge.Add(atom.At(new(atom.Y, atom.Z, NumberText.OrNaN(new Words(words.Rest).Next()))));
        }

        return words.Rest;
    }

    /// <summary>GAMESS writes "C 6.0 x y z". It is read so only if every atom's first number is its charge.</summary>
    public void Finish()
    {
        int shifted = _afterNuclearCharge.Count(atom => Math.Abs(atom.Z) <= ReadLimits.Coordinate);
        if (shifted > 1 && shifted == draft.Atoms.Count)
        {
            draft.Atoms.Clear();
            draft.Atoms.AddRange(_afterNuclearCharge);
        }
    }

    // Some programs number their atom lines.
    private static ReadOnlySpan<char> TakeElement(scoped ref Words words)
    {
        ReadOnlySpan<char> first = words.Next();
        bool isNumbered = NumberText.IsDigits(first) && words.Rest is [>= 'A', ..];
        return isNumbered && Element(new Words(words.Rest).Next()) is not null ? words.Next() : first;
    }
}
