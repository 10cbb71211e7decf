using System.Globalization;
using System.Text.RegularExpressions;

namespace Qdf.Chemistry.Smiles;

/// <summary>An atom as it is written.</summary>
/// <param name="Hydrogens">Null outside brackets, where the valence decides.</param>
/// <param name="Turn">0, or the number of @ signs.</param>
internal sealed partial record SmilesAtom(int AtomicNumber, bool Aromatic, int Charge, int? Hydrogens, int Turn)
{
    /// <summary>The neighbours in the order that they are written in, which is what @ refers to.</summary>
    public List<int> Written { get; } = [];

    /// <summary>Whether an atom comes before this one in its chain.</summary>
    public bool Follows { get; set; }

    public bool HasRingDigit { get; set; }

    /// <summary>Reads the atom at <paramref name="position"/>, and moves past it.</summary>
    public static SmilesAtom Read(string text, ref int position)
    {
        Match match = Pattern().Match(text, position);
        string symbol = match.Groups["symbol"].Value,
            turn = match.Groups["turn"].Value,
            charge = match.Groups["charge"].Value;
        if (!match.Success || !Elements.TryGetAtomicNumber(symbol, out int atomicNumber))
        {
            throw SmilesErrors.Invalid(
                text[position] switch
                {
                    '*' => "* stands for any atom",
                    '>' => "it is a reaction",
                    '[' => $"the brackets at position {position + 1} do not hold an atom",
                    var letter =>
                        $"'{(char.IsControl(letter) ? ' ' : letter)}' at position {position + 1} is no atom or bond",
                }
            );
        }

        position += match.Length;
        int size = charge is [_, >= '0' and <= '9', ..]
            ? int.Parse(charge.AsSpan(1), CultureInfo.InvariantCulture)
            : charge.Length;
        return new SmilesAtom(
            atomicNumber,
            char.IsLower(symbol[0]),
            charge is ['-', ..] ? -size : size,
            match.Value[0] != '['
                ? null
                : match.Groups["h"].Value switch
                {
                    [] => 0,
                    [_, var digit] => digit - '0',
                    _ => 1,
                },
            turn switch
            {
                "" => 0,
                "@" or "@TH1" => 1,
                "@@" or "@TH2" => 2,
                _ => throw SmilesErrors.Invalid($"the stereochemistry {turn} is not supported"),
            }
        );
    }

    [GeneratedRegex(
        @"\G((?<symbol>Cl|Br|[BCNOPSFIbcnops])|\[[0-9]{0,3}(?<symbol>[A-Z][a-z]?|se|as|te|si|[bcnops])"
            + @"(?<turn>@(TH|AL|SP|TB|OH)[0-9]{1,2}|@@?)?(?<h>H[0-9]?)?"
            + @"(?<charge>[-+][0-9]{1,2}|\+{1,3}|-{1,3})?(:[0-9]+)?\])"
    )]
    private static partial Regex Pattern();
}
