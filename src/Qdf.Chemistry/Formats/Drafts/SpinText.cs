using System.Collections.Immutable;

namespace Qdf.Chemistry.Formats;

/// <summary>The ways in which files state a spin, each turned into 2S + 1.</summary>
internal static class SpinText
{
    private static readonly string[] Names = ["singlet", "doublet", "triplet", "quartet", "quintet", "sextet"];

    public static int? Multiplicity(ReadOnlySpan<char> text)
    {
        int named = Array.IndexOf(Names, text.ToString().ToLowerInvariant());
        double? value = named >= 0 ? named + 1 : Spin(text);
        return value >= 1 && value % 1 == 0 ? (int)value : null;
    }

    public static double? Spin(ReadOnlySpan<char> text) =>
        NumberText.TryParseLabel(text, out double s) && s is >= 0 and <= ReadLimits.Atoms && s % 0.5 == 0 ? s : null;

    /// <summary>"Spin" is 2S + 1 to some programs and 2S to others. The electrons allow one. A half is S.</summary>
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
