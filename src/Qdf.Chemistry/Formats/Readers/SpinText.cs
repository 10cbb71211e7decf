using System.Collections.Immutable;

namespace Qdf.Chemistry.Formats;

/// <summary>The ways in which files state a spin, each turned into 2S + 1.</summary>
internal static class SpinText
{
    public static int? Multiplicity(ReadOnlySpan<char> text)
    {
        int named = Array.IndexOf(
            ["SINGLET", "DOUBLET", "TRIPLET", "QUARTET", "QUINTET", "SEXTET"],
            text.ToString().ToUpperInvariant()
        );
        return named >= 0 ? named + 1
            : Spin(text) is >= 1 and var value && double.IsInteger(value) ? (int)value
            : null;
    }

    public static double? Spin(ReadOnlySpan<char> text) =>
        NumberText.TryParseLabel(text, out double value)
        && value is >= 0 and <= ReadLimits.Atoms
        && double.IsInteger(2 * value)
            ? value
            : null;

    /// <summary>
    /// "Spin" is 2S + 1 to some programs and 2S to others. The number of electrons allows only one. A half is S.
    /// </summary>
    public static int? FromSpin(double? spin, ImmutableArray<QdfAtom> atoms, int charge) =>
        spin switch
        {
            null => null,
            { } half when !double.IsInteger(half) => (int)(2 * half) + 1,
            { } whole => whole >= 1 && IsPossible((int)whole, atoms, charge) ? (int)whole : (int)whole + 1,
        };

    public static bool IsPossible(int multiplicity, IEnumerable<QdfAtom> atoms, int charge) =>
        atoms.Sum(atom => atom.AtomicNumber) - charge - (multiplicity - 1) is >= 0 and int paired && paired % 2 == 0;
}
